//! Telling whether a reply that starts over is the same answer, without keeping the answer.

/// The length and a hash of some bytes, however they were cut up. It guards against mistakes, not attacks.
///
/// The hash takes whole, aligned words. A library's, which reads them from bytes, is four times slower on Hermes.
#[derive(Clone, Default, PartialEq)]
pub struct Fingerprint {
    length: u64,
    hash: u32,
    /// The bytes after the last whole word, and zeros.
    rest: [u8; 4],
}

impl Fingerprint {
    pub fn add(&mut self, bytes: &[u8]) {
        let start = (self.length % 4) as usize;
        let end = start + bytes.len();
        let mut words = vec![0u32; end / 4 + 1];
        let room: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
        room[..4].copy_from_slice(&self.rest);
        room[start..end].copy_from_slice(bytes);
        self.rest = words.pop().unwrap_or_default().to_ne_bytes();
        self.length += bytes.len() as u64;
        // Each step can be undone, so one word that differs always shows.
        self.hash = words.iter().fold(self.hash, |hash, word| {
            let mixed = (hash ^ word).wrapping_mul(0x9E37_79B1);
            mixed ^ (mixed >> 15)
        });
    }
}

#[derive(Debug, PartialEq)]
pub struct Differs;

/// The part of a new reply that has gone out already.
pub struct Replay {
    expected: Fingerprint,
    seen: Fingerprint,
}

impl Replay {
    pub fn of(expected: &Fingerprint) -> Replay {
        Replay { expected: expected.clone(), seen: Fingerprint::default() }
    }

    pub fn is_over(&self) -> bool {
        self.seen.length == self.expected.length
    }

    /// Gives the part of `bytes` that is new. There is none until all before it has proved the same.
    pub fn skip<'a>(&mut self, bytes: &'a [u8]) -> Result<&'a [u8], Differs> {
        let left = self.expected.length - self.seen.length;
        let (old, new) = bytes.split_at(left.min(bytes.len() as u64) as usize);
        self.seen.add(old);
        if self.is_over() && self.seen != self.expected {
            return Err(Differs);
        }
        Ok(new)
    }
}
