//! How long to wait between tries, by the budget and by where the device and the app are.

use std::cell::{Cell, OnceCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;

use futures::task::AtomicWaker;
use js_sys::Math;
use rill_retry::{Budget, sleep, unless};
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::sys::{Call, Surroundings};

/// The reasons for a failure to say nothing of the server.
#[derive(Clone, Copy, Default, PartialEq)]
struct Away {
    offline: bool,
    cut_off: bool,
    in_background: bool,
}

#[derive(Default)]
struct Watch {
    surroundings: OnceCell<Surroundings>,
    away: Cell<Away>,
    /// One of those reasons has passed since the last try began.
    has_returned: Cell<bool>,
    waker: AtomicWaker,
}

impl Watch {
    fn look(&self) {
        let Some(surroundings) = self.surroundings.get() else { return };
        let network = surroundings.network();
        let now = Away {
            offline: network.online() == Some(false),
            cut_off: network.is_cut_off(),
            in_background: surroundings.in_background(),
        };
        let was = self.away.replace(now);
        if was.offline & !now.offline || was.cut_off & !now.cut_off || was.in_background & !now.in_background
        {
            self.has_returned.set(true);
        }
        self.waker.wake();
    }

    async fn until(&self, condition: impl Fn(&Watch) -> bool) {
        poll_fn(|context| {
            self.waker.register(context.waker());
            if condition(self) { Poll::Ready(()) } else { Poll::Pending }
        })
        .await
    }
}

/// It watches until it is dropped.
pub struct Backoff {
    budget: Budget,
    watch: Rc<Watch>,
    _on_change: Closure<dyn Fn()>,
}

impl Backoff {
    pub fn new(call: &Call, budget: Budget) -> Backoff {
        let watch = Rc::new(Watch::default());
        let watching = watch.clone();
        let on_change = Closure::new(move || watching.look());
        watch.surroundings.get_or_init(|| call.surroundings(&on_change)).watch(true);
        watch.look();
        Backoff { budget, watch, _on_change: on_change }
    }

    /// The milliseconds to wait after `failure`, or `None` to give up. `retry` is the stream's own field.
    pub fn delay(&mut self, failure: &Failure, progress: f64, retry: Option<f64>) -> Option<f64> {
        self.budget.reach(progress);
        retry.inspect(|retry| self.budget.set_first_delay(*retry));
        let away = self.watch.away.get();
        let delay = match failure {
            Failure::Final(_) => None,
            // iOS tells of a lost connection only once the app is back.
            _ if self.watch.has_returned.get() => Some(0.0),
            _ if away.offline || away.in_background => Some(self.budget.after_excused(Math::random())),
            Failure::Lost(_) if away.cut_off => Some(self.budget.after_excused(Math::random())),
            _ => self.budget.after_failure(Math::random()),
        };
        delay.map(|delay| delay.max(retry.unwrap_or_default()))
    }

    /// Waits for `delay` or for a return, and then for the network. Nothing shortens a `Retry-After`.
    pub async fn wait(&mut self, delay: f64, retry_after: Option<f64>) {
        if let Some(wait) = retry_after {
            sleep(wait).await;
        }
        let left = delay - retry_after.unwrap_or_default();
        // With no delay there is still a turn of the event loop, in which the app can abort.
        unless(self.returned(), async { sleep(left).await }).await;
        self.watch.until(|watch| !watch.away.get().offline).await;
        if self.watch.has_returned.replace(false) {
            self.budget.renew();
        }
    }

    /// Ends once the network or the app is back.
    pub fn returned(&self) -> impl Future<Output = ()> + use<> {
        let watch = self.watch.clone();
        async move { watch.until(|watch| watch.has_returned.get()).await }
    }
}

impl Drop for Backoff {
    fn drop(&mut self) {
        self.watch.surroundings.get().inspect(|surroundings| surroundings.watch(false));
    }
}
