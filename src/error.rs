//! The one error type, and the kinds that keep "bad input", "we could not" and "a bug" apart.

use std::ops::Range;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed or meaningless, such as a division by zero.
    Input,
    /// No method applies. This does not claim that no closed form exists.
    Unsupported,
    /// The definite integral does not converge.
    Diverges,
    /// A size or time limit was reached, or the work was cancelled.
    Limit,
    /// A fault in jacint, such as an answer that failed its verification.
    Bug,
}

impl ErrorKind {
    /// The `status` that a batch reply gives for this kind.
    pub fn status(self) -> &'static str {
        match self {
            Self::Input => "error",
            Self::Unsupported => "unsupported",
            Self::Diverges => "diverges",
            Self::Limit => "limit",
            Self::Bug => "bug",
        }
    }
}

/// A failure, with its cause in words and, for text input, the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
    help: Option<Box<str>>,
    span: Option<Range<usize>>,
    /// The input is meaningless because a function in it is at a pole.
    is_pole: bool,
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(formatter, "; {help}"))
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Lets a caller go on to another method, while every other failure still ends the call.
pub(crate) fn unless_unsupported<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind == ErrorKind::Unsupported => Ok(None),
        other => other.map(Some),
    }
}

impl Error {
    /// An error of the given kind, for front ends that report their own faults the same way.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into().into(), help: None, span: None, is_pole: false }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn pole(message: impl Into<String>) -> Self {
        Self { is_pole: true, ..Self::input(message) }
    }

    pub(crate) fn is_pole(&self) -> bool {
        self.is_pole
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn diverges(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Diverges, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn bug(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Bug, message).with_help("this is a bug in jacint, please report it")
    }

    pub(crate) fn at(self, span: Range<usize>) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into().into()), ..self }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the suggested repair.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// A suggested repair.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The bytes of the input text at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}
