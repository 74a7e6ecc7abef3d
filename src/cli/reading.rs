//! Reading a problem within `--timeout`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use verispline::{InputError, Query};

use super::Failure;
use super::machine::STACK_BYTES;

/// Reading always gets this long, so that the shortest time-out still reports mistakes and names the undecided box.
const GRACE: Duration = Duration::from_secs(1);

/// The problem and the deadline that is left for solving it, or `None` if reading it took all the time.
///
/// One step of a construction cannot be stopped, so it is left on a thread of its own, which ends with the process.
pub(super) fn read_within(
    timeout: Option<Duration>,
    read: impl FnOnce() -> Result<Query, InputError> + Send + 'static,
) -> Result<Option<(Query, Option<Instant>)>, Failure> {
    let Some(timeout) = timeout else { return Ok(Some((read()?, None))) };
    let (deadline, (sender, receiver)) = (Instant::now() + timeout, mpsc::channel());
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(read())))?;
    match receiver.recv_timeout(timeout.max(GRACE)) {
        Ok(query) => Ok(Some((query?, Some(deadline)))),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => Err("reading the problem failed".into()),
    }
}
