//! The faces as triangles, for pictures.

use super::{Cell, CellFace};
use crate::range::Range;

/// The cubes along each side of the grid.
const STEPS: usize = 36;
/// The six tetrahedra of a cube. Bit `k` of a corner tells its end along axis `k`.
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];

/// Three coordinates, and then for each neighbour how much farther it is than the base.
type Sample = Vec<f64>;

/// The point between two at which an entry is zero, if that has different signs at them.
fn zero_between(a: &Sample, b: &Sample, entry: usize) -> Option<Sample> {
    let share = a[entry] / (a[entry] - b[entry]);
    ((a[entry] < 0.0) != (b[entry] < 0.0)).then(|| a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect())
}

/// The polygon in which an entry is zero within a tetrahedron.
fn section(mut corners: [&Sample; 4], entry: usize) -> Vec<Sample> {
    corners.sort_by(|a, b| a[entry].total_cmp(&b[entry]));
    let edges = [(0, 1), (0, 2), (0, 3), (1, 3), (1, 2), (2, 3)];
    edges.into_iter().filter_map(|(from, to)| zero_between(corners[from], corners[to], entry)).collect()
}

/// The part of a polygon where an entry is not negative.
fn clipped(polygon: Vec<Sample>, entry: usize) -> Vec<Sample> {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides.flat_map(|(a, b)| [(a[entry] >= 0.0).then(|| a.clone()), zero_between(a, b, entry)]).flatten().collect()
}

/// Gives each triangle to the face with the nearest landmark.
fn shared_out(faces: &[CellFace], mesh: Vec<[[f64; 3]; 3]>) -> Vec<Vec<[[f64; 3]; 3]>> {
    let mut shares = vec![Vec::new(); faces.len()];
    for triangle in mesh {
        let gap = |at: &[f64; 3]| (0..3).map(|k| (at[k] - triangle[0][k]).powi(2)).sum::<f64>();
        let gaps = faces.iter().map(|face| face.landmarks.iter().map(gap).fold(f64::INFINITY, f64::min));
        let nearest = gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(face, _)| face);
        shares[nearest].push(triangle);
    }
    shares
}

impl Cell {
    /// Estimated triangles for each face. The distances are interpolated on a grid, so a face below its spacing is
    /// rough or missing.
    pub fn meshes(&self) -> Vec<Vec<[[f64; 3]; 3]>> {
        let groups: Vec<&[CellFace]> = self.faces.chunk_by(|a, b| a.neighbor == b.neighbor).collect();
        let sample = |index: usize| -> Sample {
            let step = |axis: usize| (index / (STEPS + 1).pow(axis as u32) % (STEPS + 1)) as f64 / STEPS as f64;
            let at = [0, 1, 2].map(|k| self.extent[k][0] + step(k) * (self.extent[k][1] - self.extent[k][0]));
            let distance = |site: usize| self.sites[site].distance(at.map(Range::point)).abs().middle();
            let base = distance(0);
            at.into_iter().chain(groups.iter().map(|faces| distance(faces[0].neighbor + 1) - base)).collect()
        };
        let samples: Vec<Sample> = (0..(STEPS + 1).pow(3)).map(sample).collect();
        let (mut meshes, entries) = (vec![Vec::new(); groups.len()], 3..3 + groups.len());
        for cube in 0..STEPS.pow(3) {
            let along = |corner: usize, k: u32| (cube / STEPS.pow(k) % STEPS + (corner >> k & 1)) * (STEPS + 1).pow(k);
            let corners: [&Sample; 8] =
                std::array::from_fn(|corner| &samples[(0..3).map(|k| along(corner, k)).sum::<usize>()]);
            let beaten = |entry: usize| corners.iter().filter(|corner| corner[entry] < 0.0).count();
            let crossing: Vec<usize> = entries.clone().filter(|&entry| beaten(entry) > 0).collect();
            if crossing.iter().any(|&entry| beaten(entry) == 8) {
                continue;
            }
            for (&entry, tetrahedron) in crossing.iter().flat_map(|entry| TETRAHEDRA.map(|each| (entry, each))) {
                let whole = section(tetrahedron.map(|corner| corners[corner]), entry);
                let polygon = crossing.iter().copied().filter(|&other| other != entry).fold(whole, clipped);
                let fan =
                    (2..polygon.len()).map(|last| [0, last - 1, last].map(|k| [0, 1, 2].map(|axis| polygon[k][axis])));
                meshes[entry - 3].extend(fan);
            }
        }
        groups.into_iter().zip(meshes).flat_map(|(faces, mesh)| shared_out(faces, mesh)).collect()
    }
}
