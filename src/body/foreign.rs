//! Reads bodies that were made elsewhere: a stream that the app supplied, or the body of another
//! implementation's `Request`. Called by `Body` and by `api/request.rs`.

use rill_handles::*;

use crate::message::header_list::HeaderList;

use super::Body;
use super::buffer::writer::BodyWriter;
use super::buffer::{BodyBuffer, Kind};
use super::outgoing::extract;

record! {
    struct Pump {
        reader: Value,
        writer: BodyWriter,
        busy: bool,
    }
}

/// Returns a buffer that pulls from a stream's reader whenever its own reader wants more.
pub fn pump(reader: Value) -> BodyBuffer {
    let (_, buffer) = Pump::open(reader);
    buffer.streamed().set(true);
    buffer
}

impl Pump {
    fn open(reader: Value) -> (Pump, BodyBuffer) {
        let (pump, (writer, buffer)) = (Pump::blank(), BodyWriter::open());
        pump.reader().set(reader);
        pump.writer().set(writer);
        writer.on_demand().set(listener(pump, |pump, _| pump.read_if_wanted()));
        writer.on_cancel().set(listener(pump, Pump::cancel));
        // A stream can fail while nobody is reading it.
        if let Ok(closed) = sys::get(reader, text!("closed")) {
            sys::after(closed, listener(pump, |_, _| {}), listener(pump, Pump::fail));
        }
        (pump, buffer)
    }

    fn fail(self, error: Value) {
        self.writer().get().finish(&Err(error));
    }

    fn read_if_wanted(self) {
        if !self.busy().get() && self.writer().get().is_wanted(0.0) {
            self.read();
        }
    }

    fn read(self) {
        self.busy().set(true);
        let fulfilled = listener(self, |pump, result| {
            if let Err(error) = pump.accept(result) {
                pump.cancel(error);
                pump.fail(error);
            }
        });
        let rejected = listener(self, Pump::fail);
        match sys::call_method0(self.reader().get(), text!("read")) {
            Ok(read) => sys::after(read, fulfilled, rejected),
            Err(error) => sys::invoke(rejected, error),
        }
    }

    fn accept(self, result: Value) -> Js {
        let writer = self.writer().get();
        if sys::get(result, text!("done"))?.is_truthy() {
            writer.finish(&Ok(()));
            return Ok(());
        }
        let chunk = sys::get(result, text!("value"))?;
        if !sys::is_bytes(chunk) {
            return Err(type_error(
                "A body's stream must give Uint8Array chunks. Encode text with TextEncoder",
            ));
        }
        push_copy(writer, chunk)?;
        self.busy().set(false);
        self.read_if_wanted();
        Ok(())
    }

    fn cancel(self, reason: Value) {
        if let Ok(cancelled) = sys::call_method(self.reader().get(), text!("cancel"), reason) {
            sys::ignore(cancelled);
        }
    }
}

fn push_copy(writer: BodyWriter, source: Value) -> Js {
    let bytes = sys::copy_bytes(source)?;
    if bytes.length() > 0 {
        writer.push(Kind::Bytes, bytes.into(), bytes.length().into());
    }
    Ok(())
}

/// React Native's built-in `Request` keeps its original body in this field, which is the only way to get a `{
/// uri }` back.
fn original_body(request: Value) -> Js<Option<Object>> {
    sys::member(request, text!("_bodyInit"))
}

pub fn has_body(request: Value) -> Js<bool> {
    let method = sys::to_text(sys::get(request, text!("method"))?)?;
    // Firefox has no `Request.body`, so there any method but GET and HEAD is assumed to have one.
    let none =
        sys::get(request, text!("body"))?.is_null() || sys::get(request, text!("_noBody"))?.is_truthy();
    Ok(!none && !pattern!("^(GET|HEAD)$").test(method))
}

pub fn take_body(request: Value, list: HeaderList) -> Js<Body> {
    if sys::get(request, text!("bodyUsed"))?.is_truthy() {
        return Err(type_error("The request's body has already been read"));
    }
    if let Some(original) = original_body(request)? {
        sys::assign(
            request,
            Object::from_entries(Array::of1(Array::of2(text!("bodyUsed"), Value::from(true)))),
        )?;
        return extract::extract(original.into(), list);
    }
    if let Some(stream) = sys::member(request, text!("body"))?
        && extract::Source::of(stream.into())? == extract::Source::Stream
    {
        // The first read is what marks the other request as used.
        let (pump, buffer) = Pump::open(sys::call_method0(stream, text!("getReader"))?);
        pump.read();
        return Ok(Body::from_buffer(buffer));
    }
    let (writer, buffer) = BodyWriter::open();
    let fulfilled = listener(writer, |writer, array_buffer| writer.finish(&push_copy(writer, array_buffer)));
    let rejected = listener(writer, |writer, error| writer.finish(&Err(error)));
    sys::after(sys::call_method0(request, text!("arrayBuffer"))?, fulfilled, rejected);
    Ok(Body::from_buffer(buffer))
}
