//! Hashes that let `rill-fetch/resume` recognise data that it has already delivered, without keeping that data.
//!
//! They guard against a server's mistakes, and not against an attacker.

/// A 64-bit hash of a sequence of 32-bit words.
///
/// This runs for every four bytes of a stream, in an interpreter on Hermes. There a multiplication, a 64-bit
/// operation or an unaligned load is a function call, which makes library hashes several times slower.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Digest {
    state: u32,
    sum: u32,
}

impl Digest {
    /// Each step is reversible, so two sequences that differ in a single word never collide.
    #[inline(always)]
    pub fn add(&mut self, word: u32) {
        let mut state = self.state.wrapping_add(word);
        state ^= state << 13;
        state ^= state >> 17;
        self.state = state;
        self.sum = self.sum.wrapping_add(state);
    }

    #[inline(always)]
    pub fn add_digest(&mut self, other: Digest) {
        self.add(other.state);
        self.add(other.sum);
    }
}

/// The length and hash of a byte stream. It does not depend on how the stream was split into chunks.
#[derive(Clone, Default, PartialEq)]
pub struct Fingerprint {
    length: f64,
    digest: Digest,
    /// The bytes after the last whole word.
    rest: Vec<u8>,
}

impl Fingerprint {
    pub fn add(&mut self, bytes: &[u8]) {
        let length = self.rest.len() + bytes.len();
        let words = aligned(&self.rest, bytes);
        for word in &words[..length / 4] {
            self.digest.add(*word);
        }
        self.rest = bytemuck::cast_slice(&words)[length / 4 * 4..length].to_vec();
        self.length += bytes.len() as f64;
    }
}

/// Copies `first` and then `second` into words, followed by at least eight zero bytes.
pub(crate) fn aligned(first: &[u8], second: &[u8]) -> Vec<u32> {
    let length = first.len() + second.len();
    let mut words = vec![0u32; length / 4 + 3];
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
    bytes[..first.len()].copy_from_slice(first);
    bytes[first.len()..length].copy_from_slice(second);
    words
}

/// Checks that a response which starts again from the first byte repeats what was delivered.
pub struct Replay {
    expected: Fingerprint,
    seen: Fingerprint,
}

impl Replay {
    pub fn of(delivered: &Fingerprint) -> Replay {
        Replay { expected: delivered.clone(), seen: Fingerprint::default() }
    }

    pub fn is_behind(&self) -> bool {
        self.seen.length < self.expected.length
    }

    /// Returns how many bytes at the start of `bytes` were already delivered. `None` if the replay has
    /// reached the length that was delivered, with different content.
    pub fn skip(&mut self, bytes: &[u8]) -> Option<usize> {
        let repeated = (self.expected.length - self.seen.length).min(bytes.len() as f64) as usize;
        self.seen.add(&bytes[..repeated]);
        (self.is_behind() || self.seen == self.expected).then_some(repeated)
    }
}
