//! Exit statuses, and what one line of input gave.

use jacint::ErrorKind;

/// No answer was found, or a claim is not proved.
pub const UNANSWERED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const BUG: u8 = 70;

pub fn exit_status(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Unsupported | ErrorKind::Diverges => UNANSWERED,
        ErrorKind::Input | ErrorKind::Limit => BAD_INPUT,
        _ => BUG,
    }
}

/// What one line gave: its output, remarks for standard error, and its exit status.
#[derive(Default)]
pub struct Reply {
    pub text: String,
    pub remarks: Vec<String>,
    pub status: u8,
}
