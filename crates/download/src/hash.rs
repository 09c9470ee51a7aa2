//! Computes the SHA-256 of a partial file, for the final check in `transfer`.

use js_sys::{Date, Uint8Array};
use rill_retry::{Attempt, sleep};
use sha2::{Digest, Sha256};
use wasm_bindgen::prelude::*;

use super::failure::{self, Failure, Outcome};
use super::store::{self, Store};
use super::sys;

/// How much is read from the storage at a time.
const READ_SIZE: f64 = 256.0 * 1024.0;
/// How much is copied into linear memory and hashed between two readings of the clock.
const STEP_SIZE: u32 = 2048;
/// How long hashing may block the thread. Only an interpreter such as Hermes is slow enough to reach this.
const LONGEST_BLOCK_MS: f64 = 10.0;

/// The hash in hexadecimal. A storage's own `hashPart` is preferred, because it is native code.
pub async fn sha256(store: &Store, size: f64, attempt: &Attempt) -> Outcome<String> {
    if sys::has_member(&store.storage, "hashPart")
        && let Some(hash) = store.call("hashPart").await?.as_string()
    {
        return Ok(hash);
    }
    let (mut hasher, mut start) = (Sha256::new(), 0.0);
    while start < size {
        attempt.check()?;
        let end = size.min(start + READ_SIZE);
        let reading = store::call(&store.storage, "readPart", &[&store.name, &start.into(), &end.into()]);
        let block = as_block(reading.await?)?;
        let mut blocked_since = Date::now();
        for offset in (0..block.length()).step_by(STEP_SIZE as usize) {
            hasher.update(block.subarray(offset, offset + STEP_SIZE).to_vec());
            if Date::now() - blocked_since > LONGEST_BLOCK_MS {
                attempt.run(sleep(0.0)).await?;
                blocked_since = Date::now();
            }
        }
        start += f64::from(block.length());
    }
    Ok(to_hex(&hasher.finalize()))
}

fn as_block(value: JsValue) -> Outcome<Uint8Array> {
    if !sys::is_bytes(&value) {
        return Err(failure::bad_result("readPart", "a Uint8Array"));
    }
    let block: Uint8Array = value.unchecked_into();
    if block.length() == 0 {
        let message = ["The partial file could not be read to its end"];
        return Err(Failure::Final(failure::error("storage", &message)));
    }
    Ok(block)
}

fn to_hex(bytes: &[u8]) -> String {
    let mut hex = String::new();
    for byte in bytes {
        for nibble in [byte >> 4, byte & 15] {
            hex.push(char::from(b"0123456789abcdef"[usize::from(nibble)]));
        }
    }
    hex
}
