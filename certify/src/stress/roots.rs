//! A polynomial in `x` whose roots on [-1, 1] are planted.

use verispline_kernel::Rational;

use super::draw::{Draw, number};
use super::plant::Set;

pub(super) struct Root {
    /// None when it is irrational.
    pub(super) at: Option<Rational>,
    pub(super) multiplicity: u32,
}

/// A polynomial that is positive at 1, unless it has a root near a wall, and stays within ±1/4 on [-1, 1].
pub(super) struct Roots {
    pub(super) text: String,
    /// In rising order, unless there is one near a wall.
    pub(super) roots: Vec<Root>,
}

impl Roots {
    /// Places between the clusters, and so no roots.
    pub(super) const BETWEEN: [&str; 6] = ["-19/20", "-9/16", "-3/16", "3/16", "9/16", "19/20"];

    /// Of a degree from 1 to `most`. The roots come in clusters, each within 3/16 of another multiple of 3/8.
    pub(super) fn new(draw: &mut Draw, most: i32) -> Roots {
        let mut slots = [-2, -1, 0, 1, 2];
        draw.shuffle(&mut slots);
        let (mut left, mut clusters) = (draw.whole(1, most).max(draw.whole(1, most)), Vec::new());
        for slot in slots {
            if left > 0 {
                let (degree, factor, roots) = cluster(draw, slot, left);
                left -= degree;
                clusters.push((slot, format!("({factor})/2^{degree}"), roots));
            }
        }
        clusters.sort_by_key(|(slot, ..)| *slot);
        let factors: Vec<&str> = clusters.iter().map(|(_, factor, _)| factor.as_str()).collect();
        let text = format!("({}/4)", factors.join("*"));
        Roots { text, roots: clusters.into_iter().flat_map(|(.., roots)| roots).collect() }
    }

    /// As [`Roots::new`], but at times with a root on a wall, just inside it or just outside.
    pub(super) fn to_the_walls(draw: &mut Draw, most: i32) -> Roots {
        if !draw.one_in(4) {
            return Roots::new(draw, most);
        }
        let at = (draw.offset() + 1u32) * draw.pick(&[-1, 1]);
        Roots::new(draw, most - 1).with(at)
    }

    /// With one more simple root, which must lie within 1/20 of a wall.
    pub(super) fn with(mut self, at: Rational) -> Roots {
        self.text = format!("({}*(x - ({at}))/3)", self.text);
        if (-1..=1).contains(&at) {
            self.roots.push(Root { at: Some(at), multiplicity: 1 });
        }
        self
    }

    pub(super) fn set(&self) -> Set {
        let singular = self.roots.iter().filter(|root| root.multiplicity > 1).count();
        let isolated = self.roots.iter().filter_map(|root| Some(vec![root.at.clone()?])).collect();
        Set { isolated, ..Set::points(self.roots.len(), singular) }
    }
}

/// The degree, which is at most `most`, the monic factor and its real roots.
fn cluster(draw: &mut Draw, slot: i32, most: i32) -> (i32, String, Vec<Root>) {
    let center = number(&format!("3/8*({slot}) + ({})/10", draw.fraction()));
    let (gap, x) = (draw.gap(), format!("(x - ({center}))"));
    let root = |at: Option<Rational>, multiplicity| Root { at, multiplicity };
    match (draw.whole(0, 9), most) {
        (0 | 1, 2..) => {
            let other = Rational::from(&center + &gap);
            (2, format!("{x}*({x} - {gap})"), vec![root(Some(center), 1), root(Some(other), 1)])
        }
        (2, 2..) => (2, format!("{x}^2 + ({gap})^2"), Vec::new()),
        (3, 4..) => (4, format!("({x}^2 - 2*({gap})^2)^2"), vec![root(None, 2), root(None, 2)]),
        (3 | 4, 2..) => (2, format!("{x}^2 - 2*({gap})^2"), vec![root(None, 1), root(None, 1)]),
        (5 | 6, 2..) => {
            let power = draw.whole(2, most.min(4));
            (power, format!("{x}^{power}"), vec![root(Some(center), power as u32)])
        }
        _ => (1, x, vec![root(Some(center), 1)]),
    }
}
