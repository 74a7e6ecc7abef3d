//! The exact algebra, on systems whose solutions are known by construction.

mod arrangements;
mod expression;
mod limits;
mod numbers;
mod plane;
mod shape;
mod space;
