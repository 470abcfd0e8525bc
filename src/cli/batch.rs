//! Works on a stream of problems in parallel, and yields the results in input order.
//!
//! One thread reads. Each group of problems goes to every worker, and they claim its problems one by
//! one, so a few slow ones spread over all cores. The groups also go to the caller through a short
//! channel, which bounds the memory: reading waits until results have been taken.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::{self, Thread};
use std::time::Duration;

use super::input::{Group, InputFile, Item};
use crate::solver::Remains;

/// How long a finished result may wait for the rest of its group.
const PATIENCE: Duration = Duration::from_millis(10);

struct Job<T> {
    group: Group,
    claimed: AtomicUsize,
    finished: AtomicUsize,
    results: Vec<Mutex<Option<T>>>,
}

pub(super) enum Event<'a, T> {
    /// Before the results of the group.
    Group(&'a Group),
    /// `None` if the work panicked.
    Done(&'a InputFile, &'a Item, Option<T>),
    /// Nothing is ready, so output should be flushed.
    Waiting,
}

/// `produce` gets a function that takes each group, and says whether more are wanted. The threads are
/// not joined: after an interrupt or a closed pipe, the process ends without them.
pub(super) fn run<T: Send + 'static, E: From<std::io::Error>>(
    workers: usize,
    produce: impl FnOnce(&mut dyn FnMut(Group) -> bool) + Send + 'static,
    work: impl Fn(&InputFile, &Item) -> (T, Remains) + Send + Sync + 'static,
    mut consume: impl FnMut(Event<'_, T>) -> Result<(), E>,
) -> Result<(), E> {
    let (in_order, jobs) = mpsc::sync_channel::<Arc<Job<Option<T>>>>(8 + 2 * workers);
    let (work, consumer) = (Arc::new(work), thread::current());
    thread::Builder::new().spawn(move || {
        let (mut queues, mut problems) = (Vec::new(), 0);
        produce(&mut |group| {
            problems += group.items.len();
            // Workers start as there is work for them, so one small problem costs one thread.
            while queues.len() < workers.min(problems) {
                let ((queue, received), work, consumer) =
                    (mpsc::channel(), Arc::clone(&work), consumer.clone());
                if thread::Builder::new()
                    .spawn(move || serve(&received, &*work, &consumer))
                    .is_err()
                {
                    break;
                }
                queues.push(queue);
            }
            let results = group.items.iter().map(|_| Mutex::new(None)).collect();
            let (claimed, finished) = Default::default();
            let job = Arc::new(Job { group, claimed, finished, results });
            if queues.iter().filter(|queue| queue.send(Arc::downgrade(&job)).is_ok()).count() == 0 {
                work_on(&job, &*work, &consumer);
            }
            in_order.send(job).is_ok()
        });
    })?;
    loop {
        let job = match jobs.try_recv() {
            Ok(job) => job,
            Err(_) => {
                consume(Event::Waiting)?;
                match jobs.recv_timeout(PATIENCE) {
                    Ok(job) => job,
                    Err(RecvTimeoutError::Timeout) => continue,
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
            }
        };
        consume(Event::Group(&job.group))?;
        for (item, slot) in job.group.items.iter().zip(&job.results) {
            let take = || slot.lock().unwrap_or_else(PoisonError::into_inner).take();
            let result = loop {
                if let Some(result) = take() {
                    break result;
                }
                consume(Event::Waiting)?;
                thread::park_timeout(PATIENCE);
            };
            consume(Event::Done(&job.group.source, item, result))?;
        }
    }
}

fn serve<T>(
    queue: &Receiver<Weak<Job<Option<T>>>>,
    work: &impl Fn(&InputFile, &Item) -> (T, Remains),
    consumer: &Thread,
) {
    // egg times each `rebuild` for a log message, and the first reading of its clock spends some 50 ms
    // on calibration. The stopped clock is thread-wide, so only the command's received threads get it.
    quanta::with_clock(&quanta::Clock::mock().0, || {
        queue.iter().filter_map(|job| job.upgrade()).for_each(|job| work_on(&job, work, consumer));
    });
}

fn work_on<T>(
    job: &Job<Option<T>>,
    work: &impl Fn(&InputFile, &Item) -> (T, Remains),
    consumer: &Thread,
) {
    loop {
        let position = job.claimed.fetch_add(1, Ordering::Relaxed);
        let Some(item) = job.group.items.get(position) else { return };
        // A bug in one problem must not hang the batch.
        let (result, remains) =
            catch_unwind(AssertUnwindSafe(|| work(&job.group.source, item))).ok().unzip();
        *job.results[position].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        if job.finished.fetch_add(1, Ordering::Relaxed) + 1 == job.results.len() {
            consumer.unpark();
        }
        // Freed after the result is out, so that the last problem's e-graph is never waited for.
        drop(remains);
    }
}
