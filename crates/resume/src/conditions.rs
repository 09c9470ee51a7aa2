//! Watches the network and the app's state for one stream, and tells the other modules when they change.

use std::cell::{Cell, OnceCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use futures::task::AtomicWaker;
use rill_retry::Network;
use wasm_bindgen::prelude::*;

use super::sys::Call;

/// After a change of conditions, a connection that is silent for this long is replaced.
pub const SILENCE_MS: f64 = 2000.0;

/// The states in which a failed request says nothing about the server.
#[derive(Clone, Copy, Default)]
pub struct Obstacles {
    pub offline: bool,
    /// The device is connected, but has lost the internet.
    pub cut_off: bool,
    pub in_background: bool,
}

#[derive(Default)]
struct State {
    network: OnceCell<Network>,
    obstacles: Cell<Obstacles>,
    /// The kind of network. `None` before the first report.
    kind: Cell<Option<JsValue>>,
    has_changed: Cell<bool>,
    waker: AtomicWaker,
}

impl State {
    fn update(&self) {
        let Some(network) = self.network.get() else { return };
        let Some(online) = network.online() else { return };
        let now = Obstacles {
            offline: !online,
            cut_off: network.is_cut_off(),
            in_background: network.is_in_background(),
        };
        let was = self.obstacles.replace(now);
        let is_other_network =
            self.kind.replace(Some(network.kind())).is_some_and(|kind| kind != network.kind());
        let has_recovered =
            was.offline || (was.cut_off && !now.cut_off) || (was.in_background && !now.in_background);
        if online && (has_recovered || is_other_network) {
            self.has_changed.set(true);
        }
        self.waker.wake();
    }
}

/// Listens until it is dropped.
pub struct Conditions {
    state: Rc<State>,
    _on_change: Closure<dyn Fn()>,
}

impl Conditions {
    pub fn watch(call: &Call) -> Conditions {
        let state = Rc::new(State::default());
        let listening = state.clone();
        let on_change = Closure::new(move || listening.update());
        state.network.get_or_init(|| call.new_network(&on_change)).watch(true);
        state.update();
        Conditions { state, _on_change: on_change }
    }

    pub fn obstacles(&self) -> Obstacles {
        self.state.obstacles.get()
    }

    /// Set when the network changes or comes back, or the app returns to the foreground. After that, an open
    /// socket may be dead without any error, and a new request is worth trying at once. The caller clears it.
    pub fn has_changed(&self) -> &Cell<bool> {
        &self.state.has_changed
    }

    /// Completes while [`Conditions::has_changed`] is set.
    pub fn changed(&self) -> LocalBoxFuture<'static, ()> {
        self.until(|state| state.has_changed.get())
    }

    pub fn online(&self) -> LocalBoxFuture<'static, ()> {
        self.until(|state| !state.obstacles.get().offline)
    }

    fn until(&self, condition: fn(&State) -> bool) -> LocalBoxFuture<'static, ()> {
        let state = self.state.clone();
        poll_fn(move |context| {
            state.waker.register(context.waker());
            if condition(&state) { Poll::Ready(()) } else { Poll::Pending }
        })
        .boxed_local()
    }

    /// See [`Network::note_attempt`].
    pub fn note_attempt(&self, got_response: bool) {
        self.state.network.get().inspect(|network| network.note_attempt(got_response));
    }
}

impl Drop for Conditions {
    fn drop(&mut self) {
        self.state.network.get().inspect(|network| network.watch(false));
    }
}
