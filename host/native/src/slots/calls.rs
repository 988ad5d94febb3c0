//! Slots for calls in both directions, and their errors.

use super::slots;
use crate::frame::{Blame, Frame};
use crate::function::NativeFunction;
use crate::generation::{Foreign, Held};
use crate::wire::{Loan, take, take_all};
use std::ffi::c_void;
use std::rc::Rc;
use tenon_abi::*;
use tenon_editor::{Error, Func, Result, Str, Value, bail};

/// Lends `value` to the plugin in place of the last loan, unless it has no use for it.
fn answer(frame: &mut Frame<'_>, value: &Value, result: Option<&mut TenonValue>) -> Result<TenonStatus> {
    if let Some(result) = result {
        let mut loan = Loan::default();
        *result = loan.lend(frame, value)?;
        frame.loan = loan;
    }
    Ok(TENON_OK)
}

slots! {
    fn call(frame, name: TenonBytes, arguments: *const TenonValue, count: usize, result: *mut TenonValue) -> TenonStatus {
        let status = frame.attempt(|frame| {
            let arguments = take_all(frame.generation, borrow_slice(arguments, count), 0)?;
            let value = frame.ed.call(name.as_slice(), &arguments)?;
            answer(frame, &value, result.as_mut())
        });
        frame.blaming(status, || Blame::HostCall(Some(name.as_slice().into())))
    }

    fn function_call(
        frame, function: TenonFunction, arguments: *const TenonValue, count: usize, result: *mut TenonValue
    ) -> TenonStatus {
        let status = frame.attempt(|frame| {
            let Held::Function(func) = frame.generation.held(function)? else { bail!("Handle {function} is not a function") };
            let arguments = take_all(frame.generation, borrow_slice(arguments, count), 0)?;
            let value = func.call(frame.ed, &arguments)?;
            answer(frame, &value, result.as_mut())
        });
        frame.blaming(status, || Blame::Elsewhere)
    }

    fn execute(frame, commands: TenonBytes) -> TenonStatus {
        let status = frame.attempt(|frame| frame.ed.catching(|ed| ed.execute(commands.as_slice())).map(|()| TENON_OK));
        frame.blaming(status, || Blame::Elsewhere)
    }

    fn set_result(frame, value: *const TenonValue) -> TenonStatus {
        frame.attempt_anyway(|frame| {
            frame.result = value.as_ref().map_or(Ok(Value::Null), |value| take(frame.generation, value, 0))?;
            Ok(TENON_OK)
        })
    }

    fn fail(frame, message: TenonBytes) -> TenonStatus {
        let message = Str::from(message.as_slice());
        // An error that comes back unchanged keeps its kind and its trace.
        if frame.error.as_ref().is_none_or(|error| error.message.lossy() != message.lossy()) {
            (frame.error, frame.blame) = (Some(Error::new(message)), Blame::Plugin);
        }
        TENON_FAILED
    }

    fn error_message(frame) -> TenonBytes {
        frame.error.as_ref().map_or(TenonBytes::EMPTY, |error| TenonBytes::new(&error.message))
    }

    fn function_new(frame, callback: TenonCallback, data: *mut c_void, release: TenonRelease) -> TenonFunction {
        let function = NativeFunction { generation: Rc::downgrade(frame.generation), callback, data: Foreign { data, release } };
        frame.lend_handle(Held::Function(Func::new(Rc::new(function))))
    }

    fn handle_keep(frame, handle: i64) -> TenonStatus {
        frame.attempt_anyway(|frame| frame.generation.keep(handle).map(|()| TENON_OK))
    }

    fn interrupted(frame) -> bool {
        frame.is_interrupted()
    }
}
