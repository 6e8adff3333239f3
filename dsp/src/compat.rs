//! Names that the first release gave to what now has another.

/// A [`PlacedStroke`](crate::meter::PlacedStroke). One drum's hit is a [`crate::hits::Hit`].
pub type Hit = crate::meter::PlacedStroke;
