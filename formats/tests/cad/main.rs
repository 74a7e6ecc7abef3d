//! Files of shapes. The expected values are worked out by hand from the files' numbers.

mod iges;
mod itd;
mod sample;
mod saving;
mod selection;
mod step;
