//! Puts ghost code into the text of the program, where it is parsed and checked as any other.

use super::{Part, Positions};
use crate::annotation::{self, Annotation, Comments, Token};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{Sources, Span};
use std::ops::Range;

pub(super) struct Splicer<'t> {
    text: &'t str,
    /// The tokens of `text`.
    program: &'t [Range<usize>],
    /// In the order of the text, what goes before the token of each index.
    insertions: Vec<(usize, Vec<Token>)>,
    /// The `void` of a list that has got ghost parameters.
    removals: Vec<Range<usize>>,
}

impl<'t> Splicer<'t> {
    pub(super) fn new(text: &'t str, program: &'t [Range<usize>]) -> Self {
        Self { text, program, insertions: Vec::new(), removals: Vec::new() }
    }

    /// Takes in `part`, which starts with `ghost`. `clauses` are those that wait for a token to
    /// belong to.
    pub(super) fn add(
        &mut self,
        part: &Part,
        clauses: &mut Vec<Token>,
        sources: &mut Sources,
        found: &mut Comments,
    ) {
        let (tokens, span) = with_own_places(part, sources);
        found.ghost_code.push(span);
        let (mut code, mut is_nested, mut is_qualified) = (Vec::<Token>::new(), false, false);
        for (at, token) in tokens.iter().enumerate() {
            match &*token.text {
                "/@" | "@/" => is_nested = token.text == "/@",
                _ if is_nested => clauses.push(token.clone()),
                // Each line of a longer piece may start with it.
                "ghost" if at == 0 || starts_comment(token, sources) => {}
                "\\ghost" => {
                    is_qualified =
                        tokens[at + 1..].iter().take_while(|next| next.text == "*").count() == 1
                }
                text => {
                    if text != "*" && text != "const" && std::mem::take(&mut is_qualified) {
                        found.ghost_pointers.push(token.span);
                    }
                    let (tokens, place) = (std::mem::take(clauses), (token.span.0, token.span.1));
                    found
                        .annotations
                        .extend((!tokens.is_empty()).then_some(Annotation { tokens, place }));
                    code.push(token.clone());
                }
            }
        }
        let complaint = match code.first().map(|first| (self.before(part.next, 1), &*first.text)) {
            _ if is_nested => Some("this `/@` is never closed"),
            Some((")", "(")) if code[code.len() - 1].text == ")" => {
                self.add_arguments(part.next, code);
                None
            }
            _ => {
                let complaint = self.misplacement(part.next, &code);
                self.insertions.extend(complaint.is_none().then_some((part.next, code)));
                complaint
            }
        };
        found
            .diagnostics
            .extend(complaint.map(|complaint| Diagnostic::error(part.span, complaint)));
    }

    /// `(int a) /*@ ghost (int b) */` becomes `(int a, int b)`, in a declaration as in a call.
    fn add_arguments(&mut self, next: usize, mut list: Vec<Token>) {
        list.pop();
        match (self.before(next, 3), self.before(next, 2)) {
            (_, "(") => drop(list.remove(0)),
            ("(", "void") => {
                self.removals.push(self.program[next - 2].clone());
                list.remove(0);
            }
            _ => list[0].text = ",".into(),
        }
        self.insertions.push((next - 1, list));
    }

    /// Why `code` would change the meaning of the program around it, if it would.
    fn misplacement(&self, next: usize, code: &[Token]) -> Option<&'static str> {
        let mut depth = 0;
        let is_nested_well = code.iter().all(|token| {
            depth += token.nesting();
            depth >= 0
        });
        let is_whole = code.last().is_none_or(|last| matches!(&*last.text, ";" | "}" | ":"));
        if !is_nested_well || depth > 0 || !is_whole {
            Some("syntax error in an annotation: this ghost code is not complete")
        } else if !matches!(self.before(next, 1), ";" | "{" | "}" | ":" | "")
            || self.before(next + 1, 1) == "else"
        {
            Some("psqc does not model ghost code here; put braces around it and its statement")
        } else if self.is_among_members(next) {
            Some("psqc does not model ghost fields")
        } else {
            None
        }
    }

    fn is_among_members(&self, next: usize) -> bool {
        let mut depth = 0;
        let opening = (1..=next).find(|&back| {
            depth += i32::from(self.before(next, back) == "}")
                - i32::from(self.before(next, back) == "{");
            depth < 0
        });
        opening.is_some_and(|back| {
            (1..=2)
                .any(|more| matches!(self.before(next, back + more), "struct" | "union" | "class"))
        })
    }

    /// The token that lies `distance` before the one at `index`.
    fn before(&self, index: usize, distance: usize) -> &'t str {
        index
            .checked_sub(distance)
            .and_then(|at| self.program.get(at))
            .map_or("", |range| &self.text[range.clone()])
    }

    /// The text with all ghost code, if there is any.
    pub(super) fn finish(mut self, positions: &mut Positions) -> Option<String> {
        self.insertions.first()?;
        let mut text = self.text.to_owned();
        self.removals
            .iter()
            .for_each(|range| text.replace_range(range.clone(), &" ".repeat(range.len())));
        self.insertions.sort_by_key(|(next, _)| *next);
        for (next, code) in self.insertions.iter().rev() {
            let at = self.program.get(*next).map_or(self.text.len(), |range| range.start);
            // The line break ends any comment or directive before it.
            let words: Vec<String> =
                code.iter().map(|token| format!("\n{} ", token.text)).collect();
            let pieces =
                words.iter().zip(code).map(|(word, token)| (word.len() as u32, token.span));
            positions.insert(at as u32, pieces);
            text.insert_str(at, &words.concat());
        }
        Some(text)
    }
}

/// The tokens of `part`, and the span over them. A clause belongs to the place of the next token,
/// and all that one macro puts in has the same. So code with clauses from a macro gets a file of
/// its own.
fn with_own_places(part: &Part, sources: &mut Sources) -> (Vec<Token>, Span) {
    if part.tokens.iter().all(|token| token.text != "/@" || sources.text(token.span) == "/@") {
        return (part.tokens.clone(), part.span);
    }
    let spelled = part.tokens.iter().map(|token| {
        token.text.clone() + if matches!(&*token.text, ";" | "@/") { "\n" } else { " " }
    });
    let text: String = spelled.collect();
    let file = sources.add(format!("<ghost code at {}>", sources.place(part.span)), text.clone());
    (annotation::tokens(&text, file, 0), Span(file, 0, text.len() as u32))
}

fn starts_comment(token: &Token, sources: &Sources) -> bool {
    sources.files[token.span.0].text[..token.span.1 as usize].trim_end().ends_with('@')
}
