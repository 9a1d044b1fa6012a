//! Why a command could not run.

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    File(#[from] crate::io::Error),
    #[error(transparent)]
    Input(#[from] crate::Error),
    #[error("{0}")]
    Usage(String),
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::File(error.into())
    }
}

/// Refuses a request with the message of the first fault that it has.
pub(super) fn refuse(faults: &[(bool, &str)]) -> Result<()> {
    let first = faults.iter().find(|(is_fault, _)| *is_fault);
    first.map_or(Ok(()), |(_, message)| Err(Failure::Usage((*message).to_owned())))
}
