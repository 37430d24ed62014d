// expect: proved
int main(void) <% int a<::> = <%1, 2%>; a<:0:>=4; assert(a<:0:>>a<:1:> && "<:"[0] == '<'); %>
