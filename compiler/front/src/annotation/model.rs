//! Finds the annotations of a Java file, and the Java in them: model methods, ghost fields and
//! `set`.

use super::clauses::{MODIFIERS, Modifier};
use super::comment::{Annotation, Comments, Run, candidates};
use super::lexer::Token;
use crate::syntax::{self, SyntaxKind};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Sources, Span};

const JAVA_MODIFIERS: [&str; 5] = ["public", "protected", "private", "static", "final"];

/// A ghost declaration, a `set` or a model method.
struct Piece {
    /// The keyword that says which.
    word: Token,
    code: Vec<Token>,
}

/// Adds the annotations of `file` to `found`. If they hold Java, gives the text with that
/// uncommented.
pub(crate) fn read_jml(sources: &Sources, file: FileId, found: &mut Comments) -> Option<String> {
    let (text, known) = (&sources.files[file].text, found.spans.len());
    let (mut comments, mut run) =
        (candidates(sources, file).into_iter().peekable(), Run::default());
    let (mut previous, mut pieces) = ("", Vec::new());
    comments.peek()?;
    let program = syntax::tokens(text, false).filter(|(kind, _)| *kind != SyntaxKind::Trivia);
    for range in program.map(|(_, range)| range).chain(std::iter::once(text.len()..text.len())) {
        while let Some(comment) = comments.next_if(|comment| comment.2 as usize <= range.start) {
            run.add(comment, sources, found);
        }
        let own =
            separate(&std::mem::take(&mut run.parts).concat(), (file, range.start as u32), found);
        if let Some(Piece { word, .. }) =
            own.first().filter(|_| !matches!(previous, ";" | "{" | "}" | ":"))
        {
            let message =
                "psqc does not model ghost code here; put braces around it and its statement";
            found.diagnostics.push(Diagnostic::error(word.span, message));
        }
        pieces.extend(own);
        previous = &text[range];
    }
    found.diagnostics.extend(pieces.iter().filter_map(|piece| piece.complaint(&pieces)));
    let code: Vec<Token> = pieces.into_iter().flat_map(|piece| piece.code).collect();
    (!code.is_empty()).then(|| uncomment(text, &found.spans[known..], &code))
}

/// Gives the Java among `tokens`, and adds the clauses to `found`. The last belong to `place`.
fn separate(tokens: &[Token], place: (FileId, u32), found: &mut Comments) -> Vec<Piece> {
    let (mut pieces, mut clauses, mut at, mut depth) = (Vec::new(), Vec::<Token>::new(), 0, 0);
    let mut attach = |clauses: &mut Vec<Token>, place| {
        let tokens = std::mem::take(clauses);
        found.annotations.extend((!tokens.is_empty()).then_some(Annotation { tokens, place }));
    };
    while let Some(word) = tokens.get(at) {
        let modifiers = clauses.iter().rev().take_while(|token| is_modifier(&token.text)).count();
        let start = clauses.len() - modifiers;
        let is_first = depth == 0
            && clauses[..start].last().is_none_or(|last| matches!(&*last.text, ";" | "}"));
        let Some(end) = code_length(&tokens[at..]).filter(|_| is_first).map(|length| at + length)
        else {
            clauses.push(word.clone());
            (depth, at) = (depth + word.nesting(), at + 1);
            continue;
        };
        let all = [&clauses.split_off(start), &tokens[at + 1..end]].concat();
        let (mut code, mut is_in_header) = (Vec::new(), word.text != "set");
        for (position, token) in all.iter().enumerate() {
            is_in_header &= !matches!(&*token.text, "{" | "=");
            let is_name = all
                .get(position + 1)
                .is_some_and(|next| matches!(&*next.text, "(" | ")" | "," | "=" | ";"));
            if is_in_header
                && !is_name
                && is_modifier(&token.text)
                && !JAVA_MODIFIERS.contains(&&*token.text)
            {
                clauses.push(token.clone());
            } else {
                attach(&mut clauses, (token.span.0, token.span.1));
                code.push(token.clone());
            }
        }
        pieces.push(Piece { word: word.clone(), code });
        at = end;
    }
    attach(&mut clauses, place);
    pieces
}

fn is_modifier(word: &str) -> bool {
    JAVA_MODIFIERS.contains(&word) || MODIFIERS.contains(&word) || Modifier::named(word).is_some()
}

impl Piece {
    /// The second assignment of a `set`, or of one variable of a ghost declaration.
    fn inner_assignment(&self) -> Option<&Token> {
        let (mut depth, mut count) = (0, 0);
        self.code.iter().filter(|_| self.word.text != "model").find(|token| {
            depth += token.nesting();
            match &*token.text {
                "," if depth == 0 => count = 0,
                "==" | "!=" | "<=" | ">=" => {}
                text => count += usize::from(text.ends_with('=') || matches!(text, "++" | "--")),
            }
            count > 1
        })
    }

    /// `all` are those of the file.
    fn complaint(&self, all: &[Piece]) -> Option<Diagnostic> {
        let is_of_jml = |token: &&Token| {
            token.text.starts_with('\\') || ["==>", "<==", "<==>", "<=!=>"].contains(&&*token.text)
        };
        if let Some(token) = self.code.iter().find(is_of_jml) {
            let message =
                format!("psqc does not model `{}` in ghost code or a model method", token.text);
            return Some(Diagnostic::error(token.span, message));
        }
        if let Some(token) = self.inner_assignment() {
            return Some(Diagnostic::error(
                token.span,
                "ghost code must not assign within an expression",
            ));
        }
        let mut ghosts = all
            .iter()
            .filter(|piece| piece.word.text == "ghost")
            .flat_map(|piece| piece.code.windows(2));
        let target = self
            .code
            .iter()
            .take_while(|token| token.text == "." || is_word(&token.text))
            .last()?;
        let is_ghost = ghosts
            .any(|pair| pair[0].text == target.text && matches!(&*pair[1].text, "=" | ";" | ","));
        let message = "`set` may assign only a ghost variable of this file";
        (self.word.text == "set" && !is_ghost).then(|| Diagnostic::error(target.span, message))
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || "_$".contains(first))
}

/// `text` with only the `code` left of its `comments`, so that nothing moves.
fn uncomment(text: &str, comments: &[Span], code: &[Token]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    comments.iter().for_each(|comment| bytes[comment.range()].fill(b' '));
    for range in code.iter().map(|token| token.span.range()) {
        bytes[range.clone()].copy_from_slice(text[range].as_bytes());
    }
    String::from_utf8(bytes).expect("whole characters were replaced")
}

/// How many of `tokens` make up a ghost declaration, a `set`, or a model method with a body.
fn code_length(tokens: &[Token]) -> Option<usize> {
    let is_method = match (&*tokens[0].text, is_word(&tokens.get(1)?.text)) {
        ("ghost" | "set", true) => false,
        ("model", true) => true,
        _ => return None,
    };
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += token.nesting();
        depth == 0 && (token.text == ";" || is_method && token.text == "}")
    })?;
    (!is_method || tokens[end].text == "}").then_some(end + 1)
}
