//! Zero sets, estimated from values on a regular grid over the unit square or cube.

use super::scene::Mesh;
use super::vector::Vector;

/// Row-major values at `side` points along each of two or three axes.
pub(super) struct Field {
    pub(super) values: Vec<f64>,
    pub(super) side: usize,
}

impl Field {
    fn place(&self, index: usize, dimension: u32) -> Vector {
        let coordinate = |k: u32| (index / self.side.pow(dimension - 1 - k) % self.side) as f64;
        Vector::from_fn(|k, _| if (k as u32) < dimension { coordinate(k as u32) } else { 0.0 }) / (self.side - 1) as f64
    }

    fn crossing(&self, from: usize, to: usize, dimension: u32) -> Option<Vector> {
        let (a, b) = (self.values[from], self.values[to]);
        ((a < 0.0) != (b < 0.0)).then(|| self.place(from, dimension).lerp(&self.place(to, dimension), a / (a - b)))
    }

    /// Marching squares.
    pub(super) fn segments(&self) -> Vec<Vec<Vector>> {
        let side = self.side;
        let cells = (0..side * (side - 1)).filter(|index| (index + 1) % side != 0);
        let segments = cells.flat_map(|at| {
            let ring = [at, at + 1, at + side + 1, at + side, at];
            let crossings: Vec<Vector> =
                ring.windows(2).filter_map(|edge| self.crossing(edge[0], edge[1], 2)).collect();
            crossings.chunks(2).map(<[Vector]>::to_vec).collect::<Vec<_>>()
        });
        segments.collect()
    }

    /// Where a plane field is not negative, as one strip for each run of such values in a row.
    pub(super) fn region(&self) -> Mesh {
        let (mut mesh, half) = (Mesh::default(), 0.5 / (self.side - 1) as f64);
        for (row, values) in self.values.chunks(self.side).enumerate() {
            let mut first = row * self.side;
            for run in values.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)) {
                if run[0] >= 0.0 {
                    let [lo, hi] = [first, first + run.len() - 1].map(|index| self.place(index, 2));
                    let (left, right, low, high) = (lo.x - half, lo.x + half, lo.y - half, hi.y + half);
                    let corners = [(left, low), (right, low), (right, high), (left, high)];
                    mesh.quads.push(std::array::from_fn(|k| mesh.points.len() + k));
                    mesh.points.extend(corners.map(|(x, y)| Vector::new(x.clamp(0.0, 1.0), y.clamp(0.0, 1.0), 0.0)));
                }
                first += run.len();
            }
        }
        mesh
    }

    /// A surface net: one point in each cell that the surface meets, and one quad around each edge that it crosses.
    pub(super) fn surface(&self) -> Mesh {
        let (side, mut mesh) = (self.side, Mesh::default());
        let strides = [side * side, side, 1];
        let mut in_cell = std::collections::HashMap::new();
        for (from, axis) in (0..self.values.len()).flat_map(|from| (0..3).map(move |axis| (from, axis))) {
            let place = strides.map(|stride| from / stride % side);
            let crossing = (place[axis] + 1 < side).then(|| self.crossing(from, from + strides[axis], 3)).flatten();
            let Some(crossing) = crossing else { continue };
            // Cells outside the cube take part too, which carries the surface up to the walls.
            let quad = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| {
                let mut cell = place;
                (cell[axis], cell[(axis + 1) % 3], cell[(axis + 2) % 3]) =
                    (place[axis] + 1, place[(axis + 1) % 3] + i, place[(axis + 2) % 3] + j);
                let (index, count) = in_cell.entry(cell).or_insert_with(|| {
                    mesh.points.push(crossing);
                    (mesh.points.len() - 1, 0.0)
                });
                *count += 1.0;
                mesh.points[*index] = mesh.points[*index].lerp(&crossing, 1.0 / *count);
                *index
            });
            mesh.quads.push(if self.values[from] < 0.0 { quad } else { [quad[3], quad[2], quad[1], quad[0]] });
        }
        mesh
    }
}
