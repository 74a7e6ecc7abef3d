//! The operator traits that `Scalar` asks for.

/// Writes `+`, `-` and `*` with an owned right operand, `Zero` and `One`, given those with a borrowed one.
macro_rules! owned_operators {
    ($scalar:ty, zero: $zero:expr, one: $one:expr) => {
        $crate::operators::owned_operators!($scalar, Add::add, Sub::sub, Mul::mul);

        impl num_traits::Zero for $scalar {
            #[inline]
            fn zero() -> Self {
                $zero
            }

            #[inline]
            fn is_zero(&self) -> bool {
                verispline_kernel::Scalar::sign(self) == Some(verispline_kernel::Sign::Zero)
            }
        }

        impl num_traits::One for $scalar {
            #[inline]
            fn one() -> Self {
                $one
            }
        }
    };
    ($scalar:ty, $($operator:ident::$method:ident),+) => {$(
        impl std::ops::$operator for $scalar {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                std::ops::$operator::$method(self, &other)
            }
        }
    )+};
}

pub(crate) use owned_operators;
