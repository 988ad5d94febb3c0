//! A plugin's callback as a function value.

use crate::frame;
use crate::generation::{Foreign, Generation};
use crate::wire::Loan;
use std::rc::{Rc, Weak};
use tenon_abi::{TENON_FAILED, TenonCallback};
use tenon_editor::owner::Context;
use tenon_editor::{Callable, Dict, Editor, Result, Str, Value, error};

/// A plugin that calls itself through the editor has no other limit.
const MAX_NESTING: usize = 100;

pub struct NativeFunction {
    pub generation: Weak<Generation>,
    pub callback: TenonCallback,
    pub data: Foreign,
}

#[derive(Default)]
struct Nesting(usize);

impl NativeFunction {
    fn run(&self, ed: &mut Editor, generation: &Rc<Generation>, arguments: &[Value]) -> Result<Value> {
        frame::enter(ed, generation, |frame| {
            let mut loan = Loan::default();
            frame.attempt_anyway(|frame| {
                let given = loan.lend_all(frame, arguments, 0)?;
                // SAFETY: the plugin gave this callback for this data, and the loan outlives the call.
                let status = unsafe { (self.callback)(frame.context(), self.data.data, given.as_ptr(), given.len()) };
                Ok(status.min(TENON_FAILED))
            })
        })
    }
}

impl Callable for NativeFunction {
    fn name(&self) -> Str {
        format!("<native>{:x}", std::ptr::from_ref(self).addr()).into()
    }

    fn call(&self, ed: &mut Editor, arguments: &[Value], _: Option<&Dict>) -> Result<Value> {
        let generation =
            self.generation.upgrade().ok_or_else(|| error!("E117: The plugin of this function was unloaded"))?;
        let depth = ed.state::<Nesting>().0;
        if depth >= MAX_NESTING {
            return Err(error!("E132: Native calls are nested too deeply"));
        }
        ed.state::<Nesting>().0 = depth + 1;
        let context = Context { line: 0, ..generation.context };
        let result = ed.with_context(context, |ed| self.run(ed, &generation, arguments));
        ed.state::<Nesting>().0 = depth;
        // CTRL-C travels as an error of its own, which says nothing of the plugin.
        if let Some(news) = generation.bury(ed)?
            && !result.as_ref().is_err_and(|error| error.message == news.message)
        {
            ed.show_error(&news);
        }
        result
    }
}
