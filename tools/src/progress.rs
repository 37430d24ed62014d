//! A line on the terminal that says what psqc is doing, once it has taken a while.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::Arc;
use std::time::{Duration, Instant};
use verify::{Observer, Progress};

const DELAY: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

pub(crate) struct Spinner {
    /// Hidden until the first frame; `None` without a terminal.
    bar: Option<ProgressBar>,
    next_frame: Instant,
}

impl Spinner {
    pub(crate) fn new(start: Instant) -> Self {
        let bar = std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
            (ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden()))
                .with_style(style.expect("the template is well formed"))
                .with_message("compiling")
        });
        Self { bar, next_frame: start + DELAY }
    }

    pub(crate) fn observer(&self) -> Option<Arc<Observer>> {
        let bar = self.bar.clone()?;
        Some(Arc::new(move |progress: &Progress| bar.set_message(describe(progress))))
    }

    pub(crate) fn tick(&mut self) {
        if let Some(bar) = self.bar.as_ref().filter(|_| Instant::now() >= self.next_frame) {
            if bar.is_hidden() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.tick();
            self.next_frame = Instant::now() + FRAME;
        }
    }

    pub(crate) fn clear(self) {
        if let Some(bar) = self.bar {
            bar.finish_and_clear();
        }
    }
}

fn describe(progress: &Progress) -> String {
    let entry = progress.entry.as_ref().map_or(String::new(), |entry| format!("{entry}: "));
    let searched = progress.steps_searched.map(|steps| format!("no failure in {steps} steps; "));
    match &progress.engines[..] {
        [] => format!("{entry}compiling"),
        engines => format!("{entry}{}running {}", searched.unwrap_or_default(), engines.join(", ")),
    }
}
