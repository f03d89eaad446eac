//! Work that takes a core and tens of megabytes, such as hashing a password or decoding a picture.

use std::{sync::Arc, time::Duration};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{Error, Result};

const AT_ONCE_MAX: usize = 2;
const QUEUE_PATIENCE: Duration = Duration::from_secs(10);

/// Runs it off the async threads, and makes a flood of it queue.
pub(crate) struct HeavyWork(Arc<Semaphore>);

impl Default for HeavyWork {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(AT_ONCE_MAX)))
    }
}

impl HeavyWork {
    /// For work in another process.
    pub(crate) async fn turn(&self) -> Result<OwnedSemaphorePermit> {
        let waited = tokio::time::timeout(QUEUE_PATIENCE, Arc::clone(&self.0).acquire_owned()).await;
        waited.map_err(Error::unavailable)?.map_err(Error::internal)
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let permit = self.turn().await?;
        // The permit goes with the work, which carries on even if the caller hangs up.
        let done = tokio::task::spawn_blocking(move || (work(), permit)).await;
        Ok(done.map_err(Error::internal)?.0)
    }
}
