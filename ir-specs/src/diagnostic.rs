//! What psqc has to say about the user's input.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// `None` where the fault lies in a flag or in the program as a whole.
    pub span: Option<Span>,
    /// What the user can do about it.
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// psqc went on, under an assumption that the message states.
    Warning,
    /// The input is wrong, or beyond what psqc models.
    Error,
    /// psqc itself is wrong.
    Fault,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span: span.into(), help: None }
    }

    pub fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn fault(message: impl Into<String>) -> Self {
        Self { severity: Severity::Fault, ..Self::error(None, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Whether compilation cannot go on.
    pub fn is_fatal(&self) -> bool {
        self.severity != Severity::Warning
    }
}
