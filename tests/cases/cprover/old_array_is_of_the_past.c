// expect: violated post
void turn(char *row)
  __CPROVER_requires(__CPROVER_is_fresh(row, 2))
  __CPROVER_assigns(__CPROVER_object_whole(row))
  __CPROVER_ensures(row[1] == __CPROVER_old(*(char (*)[2])row)[1])
{ __CPROVER_havoc_object(row); }
