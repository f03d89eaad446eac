//! Readers of what people upload. Bytes go in and values come out: nothing here does I/O.

pub mod pictures;
