//! The cursor over tokens that productions drive, and the hooks by which a language adds its own.

use super::{SyntaxKind, SyntaxNode, expression, lexer};
use rowan::{Checkpoint, GreenNode, GreenNodeBuilder, TextRange, TextSize};
use std::ops::Range;

/// How deep statements and expressions may nest, chains of operators and of `else if` included.
const MAX_NESTING: usize = 10_000;

/// What a language adds to the shared productions, and any state that it needs for that. A hook
/// that gives `true` has parsed one node.
pub(crate) trait Grammar: Sized {
    /// Whether the text has been through a preprocessor.
    const PREPROCESSED: bool = false;

    /// Whether `->` is an implication outside contracts and quantifiers too.
    const ARROW_IMPLIES: bool = true;

    /// Whether `a ?: b` is allowed.
    const OMITS_MIDDLE_OPERAND: bool = false;

    fn is_keyword(word: &str) -> bool;

    /// A local declaration with its `;`, if one starts here.
    fn declaration(p: &mut Parser<Self>) -> bool;

    /// Any other statement of its own. It is asked first.
    fn statement(_: &mut Parser<Self>) -> bool {
        false
    }

    /// An operand that takes no postfix operators, such as a cast. It is asked first.
    fn prefix(_: &mut Parser<Self>) -> bool {
        false
    }

    /// An operand that does take them. It is asked first.
    fn primary(_: &mut Parser<Self>) -> bool {
        false
    }

    /// A postfix operator, as a node that starts at the checkpoint. It is asked first.
    fn postfix(_: &mut Parser<Self>, _: Checkpoint) -> bool {
        false
    }

    /// An operator as strong as `<` whose right side is no expression, likewise.
    fn relation(_: &mut Parser<Self>, _: Checkpoint) -> bool {
        false
    }

    /// What a `while` or a `for` tests.
    fn condition(p: &mut Parser<Self>) {
        expression::expression(p);
    }

    /// What follows the `:` of `?:`.
    fn last_arm(p: &mut Parser<Self>) {
        expression::conditional(p);
    }

    /// A `for` over the elements of something, as a node that starts at the checkpoint.
    fn for_each(_: &mut Parser<Self>, _: Checkpoint) -> bool {
        false
    }

    /// What may follow the head of a loop.
    fn loop_clauses(_: &mut Parser<Self>) {}
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parse {
    green: GreenNode,
    pub(crate) errors: Vec<(TextRange, String)>,
}

impl Parse {
    /// The errors, of a tree that must print back as `text`.
    #[cfg(test)]
    pub(crate) fn messages(self, text: &str) -> Vec<String> {
        assert_eq!(self.root().to_string(), text);
        self.errors.into_iter().map(|(_, message)| message).collect()
    }

    pub(crate) fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }
}

pub(crate) struct Parser<'t, G> {
    pub(crate) grammar: G,
    /// Whether this is between the braces of a contract or a quantifier.
    pub(crate) in_clauses: bool,
    text: &'t str,
    /// Without trivia, and then `End`.
    tokens: Vec<(SyntaxKind, Range<usize>)>,
    at: usize,
    /// The token that counts as `End`.
    last: usize,
    /// How much of the text the tree holds.
    built: usize,
    builder: GreenNodeBuilder<'static>,
    errors: Vec<(TextRange, String)>,
    /// Whether there has been an error in this statement. Any further one is likely its echo.
    recovering: bool,
    depth: usize,
    too_deep: bool,
}

impl<'t, G: Grammar> Parser<'t, G> {
    /// Parses `text` as a row of what `item` parses.
    pub(crate) fn parse(text: &'t str, grammar: G, item: impl FnMut(&mut Self)) -> Parse {
        let (mut tokens, mut errors) = (Vec::new(), Vec::new());
        for (kind, range) in lexer::tokens(text, G::PREPROCESSED) {
            match kind {
                SyntaxKind::Trivia => {}
                SyntaxKind::Unknown => {
                    errors.push((text_range(&range), lexer::complaint(&text[range])))
                }
                SyntaxKind::Name if G::is_keyword(&text[range.clone()]) => {
                    tokens.push((SyntaxKind::Keyword, range))
                }
                _ => tokens.push((kind, range)),
            }
        }
        tokens.push((SyntaxKind::End, text.len()..text.len()));
        let mut builder = GreenNodeBuilder::new();
        builder.start_node(SyntaxKind::File.into());
        let mut p = Self {
            grammar,
            in_clauses: false,
            text,
            last: tokens.len() - 1,
            tokens,
            at: 0,
            built: 0,
            builder,
            errors,
            recovering: false,
            depth: 0,
            too_deep: false,
        };
        p.repeat_until("", item);
        p.add_trivia();
        p.builder.finish_node();
        p.errors.sort_by_key(|(range, _)| range.start());
        Parse { green: p.builder.finish(), errors: p.errors }
    }

    pub(crate) fn kind(&self) -> SyntaxKind {
        self.nth_kind(0)
    }

    pub(crate) fn nth_kind(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).0
    }

    /// The text of a token to come; empty at the end.
    pub(crate) fn nth(&self, ahead: usize) -> &'t str {
        &self.text[self.token(ahead).1.clone()]
    }

    /// The text of the token before this one; empty at the start.
    pub(crate) fn previous(&self) -> &'t str {
        self.at.checked_sub(1).map_or("", |last| &self.text[self.tokens[last].1.clone()])
    }

    pub(crate) fn at(&self, text: &str) -> bool {
        self.nth(0) == text
    }

    pub(crate) fn at_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.nth(0))
    }

    /// Whether white space or a comment stands before the current token.
    pub(crate) fn follows_space(&self) -> bool {
        self.at > 0 && self.tokens[self.at - 1].1.end < self.token(0).1.start
    }

    /// How far ahead the token after the bracketed group that opens at `ahead` is.
    pub(crate) fn after_group(&self, mut ahead: usize) -> usize {
        let mut open = 0_usize;
        loop {
            match self.nth(ahead) {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open = open.saturating_sub(1),
                "" => return ahead,
                _ => {}
            }
            ahead += 1;
            if open == 0 {
                return ahead;
            }
        }
    }

    pub(crate) fn bump(&mut self) {
        let (kind, range) = self.token(0).clone();
        if kind != SyntaxKind::End {
            self.add_trivia();
            self.recovering &= !self.at_any(&[";", "{", "}"]);
            self.built = range.end;
            self.builder.token(kind.into(), &self.text[range]);
            self.at += 1;
        }
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    /// Expects the `>` that closes a list of types, which may be the start of a `>>`.
    pub(crate) fn expect_closing_angle(&mut self) {
        if !self.at_any(&[">>", ">>>"]) {
            return self.expect(">");
        }
        self.add_trivia();
        self.builder.token(SyntaxKind::Punctuation.into(), ">");
        self.built += 1;
        self.tokens[self.at].1.start += 1;
    }

    pub(crate) fn expect(&mut self, text: &str) {
        if self.eat(text) {
            return;
        }
        // What is missing at the end of a line is reported there, and the next line is parsed afresh.
        let end = self.at.checked_sub(1).map_or(0, |last| self.tokens[last].1.end);
        if self.text[end..self.token(0).1.start].contains('\n') {
            self.report(end..end, format!("expected `{text}`"));
            self.recovering &= text != ";";
        } else {
            self.expected(&format!("`{text}`"));
            if text == ";" {
                self.skip_statement();
            }
        }
    }

    pub(crate) fn expect_name(&mut self) {
        if self.kind() == SyntaxKind::Name { self.bump() } else { self.expected("a name") }
    }

    /// Reports that `what` should stand here.
    pub(crate) fn expected(&mut self, what: &str) {
        self.error(match self.nth(0) {
            "" => format!("expected {what}, found the end of the file"),
            found => format!("expected {what}, found `{found}`"),
        });
    }

    /// Reports an error at the current token.
    pub(crate) fn error(&mut self, message: impl Into<String>) {
        self.report(self.token(0).1.clone(), message.into());
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// Forgets all errors but the first `count`, unless the rest of the file has been skipped.
    pub(crate) fn keep_errors(&mut self, count: usize) {
        if !self.too_deep {
            self.errors.truncate(count);
        }
    }

    pub(crate) fn is_too_deep(&self) -> bool {
        self.too_deep
    }

    /// How many tokens have been consumed.
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    /// The texts of the tokens from `position` on that have been consumed.
    pub(crate) fn texts_since(&self, position: usize) -> Vec<&'t str> {
        self.tokens[position..self.at].iter().map(|(_, range)| &self.text[range.clone()]).collect()
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        self.add_trivia();
        self.builder.checkpoint()
    }

    /// Makes a node of what `parse` consumes.
    pub(crate) fn node<T>(&mut self, kind: SyntaxKind, parse: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.checkpoint();
        self.node_at(start, kind, parse)
    }

    /// Makes a node of all since `start`, and of what `parse` consumes.
    pub(crate) fn node_at<T>(
        &mut self,
        start: Checkpoint,
        kind: SyntaxKind,
        parse: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.builder.start_node_at(start, kind.into());
        let result = self.nested(|p| {
            p.deepen();
            parse(p)
        });
        self.builder.finish_node();
        result
    }

    /// Runs a production that calls [`Parser::deepen`], and comes back to the present depth.
    pub(crate) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.depth;
        let result = parse(self);
        self.depth = depth;
        result
    }

    /// Counts a level of the tree. Past the limit, the rest of the file is skipped.
    pub(crate) fn deepen(&mut self) {
        self.depth += 1;
        if self.depth > MAX_NESTING && !self.too_deep {
            self.recovering = false;
            self.error(format!("this is nested more than {MAX_NESTING} levels deep"));
            self.too_deep = true;
            self.last = self.tokens.len() - 1;
            self.at = self.last;
        }
    }

    /// Parses items up to the token `close`, which it leaves. A token that starts none is skipped.
    pub(crate) fn repeat_until(&mut self, close: &str, mut item: impl FnMut(&mut Self)) {
        while !self.at(close) && self.kind() != SyntaxKind::End {
            let before = self.at;
            item(self);
            if self.at == before {
                self.error(format!("unexpected `{}`", self.nth(0)));
                self.node(SyntaxKind::Error, Self::bump);
            }
        }
    }

    /// `{ items }`, which ends at the matching brace whatever errors the items have.
    pub(crate) fn confined(&mut self, item: impl FnMut(&mut Self)) {
        self.expect("{");
        let mut open = 1;
        let close = (self.at..self.last).find(|&at| {
            let text = &self.text[self.tokens[at].1.clone()];
            open += i32::from(text == "{") - i32::from(text == "}");
            open == 0
        });
        let close = close.unwrap_or(self.last);
        let start = self.tokens[close].1.start;
        let brace = std::mem::replace(&mut self.tokens[close], (SyntaxKind::End, start..start));
        let last = std::mem::replace(&mut self.last, close);
        self.repeat_until("", item);
        (self.tokens[close], self.last) = (brace, last.max(self.last));
        self.expect("}");
    }

    /// `open item, item close`, with no item or with a comma at the end of a `{` list too.
    pub(crate) fn list(&mut self, open: &str, close: &str, mut item: impl FnMut(&mut Self)) {
        self.expect(open);
        if !self.at(close) {
            item(self);
            while self.eat(",") && !(open == "{" && self.at(close)) {
                item(self);
            }
        }
        self.expect(close);
    }

    /// Skips to the end of the statement.
    fn skip_statement(&mut self) {
        self.node(SyntaxKind::Error, |p| {
            while !p.at_any(&["", "{", "}"]) && !p.eat(";") {
                p.bump();
            }
        });
    }

    fn report(&mut self, range: Range<usize>, message: String) {
        if !std::mem::replace(&mut self.recovering, true) && !self.too_deep {
            self.errors.push((text_range(&range), message));
        }
    }

    fn token(&self, ahead: usize) -> &(SyntaxKind, Range<usize>) {
        &self.tokens[(self.at + ahead).min(self.last)]
    }

    /// Adds what lies before the current token, unknown characters too, as one token.
    fn add_trivia(&mut self) {
        let start = self.token(0).1.start;
        if self.built < start {
            self.builder.token(SyntaxKind::Trivia.into(), &self.text[self.built..start]);
            self.built = start;
        }
    }
}

fn text_range(range: &Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32))
}
