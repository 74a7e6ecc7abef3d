//! `.bpt`: the number of Bézier patches, then for each its two degrees and its points, row by row.

use verispline_kernel::spline::{Knots, Nurbs};

use super::Source;
use crate::InputError;
use crate::budget::{DEGREE, FILE_BYTES};
use crate::contents::{Contents, Entry, Label};

pub(crate) fn read(source: Source<'_>) -> Result<Contents<'_>, InputError> {
    let lines = source.lines().map(|line| line.split_once('#').map_or(line, |(data, _comment)| data));
    let mut words = lines.flat_map(str::split_whitespace);
    let first = words.next().ok_or_else(|| source.cut_short("the number of patches"))?;
    let count = source.count(first, "the number of patches", FILE_BYTES)?;
    let mut patches = Vec::new();
    for index in 0..count {
        let mut next = || words.next().ok_or_else(|| source.cut_short(format!("the end of patch {index} of {count}")));
        let mut degree = || source.count(next()?, "a degree", DEGREE as usize);
        let degrees = [degree()?, degree()?];
        let coordinates = (0..3 * (degrees[0] + 1) * (degrees[1] + 1)).map(|_| next());
        patches.push((degrees, coordinates.collect::<Result<Vec<_>, _>>()?));
    }
    if let Some(extra) = words.next() {
        return Err(source.error(extra, format!("the file goes on after the {count} patches that it announces")));
    }
    Ok(Contents {
        labels: vec![Label::default(); count],
        build: Box::new(move |index, context| {
            let (degrees, words) = &patches[index];
            let point = |words: &[&str]| words.iter().map(|word| source.number(word, context.budget)).collect();
            let points = words.chunks(3).map(point).collect::<Result<Vec<_>, _>>()?;
            let knots: Result<Vec<Knots>, _> = degrees.iter().copied().map(Knots::bezier).collect();
            Ok(Entry::spline(knots.and_then(|knots| Nurbs::new(knots, &points, None))))
        }),
        notes: Vec::new(),
        omissions: Vec::new(),
    })
}
