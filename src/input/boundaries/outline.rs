//! Polygons in a plane, and their place in a picture.

/// East and north; in a picture, right and down.
pub type Point = [f64; 2];

/// A closed line. Rings within rings are holes, by the even-odd rule.
pub type Ring = Vec<Point>;

/// Points closer than this share of their shape's size are one point at any zoom.
const FINEST_DETAIL: f64 = 1.0 / 600.0;

/// A bounding box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    /// That of `points`, if there are any.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let alone = |point| Self {
            min: point,
            max: point,
        };
        points.into_iter().map(alone).reduce(Self::union)
    }

    /// That of both.
    pub fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// Its width and height.
    pub fn size(self) -> Point {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    pub fn centre(self) -> Point {
        [0, 1].map(|axis| self.min[axis].midpoint(self.max[axis]))
    }

    /// Whether the two touch or overlap.
    pub fn meets(self, other: Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The part of it that is `factor` times smaller, and as near to centred on `point` as fits.
    pub fn magnified(self, factor: f64, point: Point) -> Self {
        let size = self.size().map(|size| size / factor);
        let min = [0, 1].map(|axis| {
            (point[axis] - size[axis] / 2.0)
                .min(self.max[axis] - size[axis])
                .max(self.min[axis])
        });
        Self {
            min,
            max: [0, 1].map(|axis| min[axis] + size[axis]),
        }
    }
}

/// One shape in the plane.
#[derive(Debug)]
pub struct Outline {
    pub rings: Vec<Ring>,
    pub bounds: Bounds,
    /// The area of its largest ring.
    pub area: f64,
    /// A point well inside that ring.
    pub anchor: Point,
}

impl Outline {
    /// The shape of these `rings`, unless they enclose nothing.
    pub fn new(mut rings: Vec<Ring>) -> Option<Self> {
        let bounds = Bounds::around(rings.iter().flatten().copied())?;
        let areas = rings.iter().map(|ring| (area_of(ring), ring));
        let (area, largest) = areas.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let north = Bounds::around(largest.iter().copied())?.centre()[1];
        let anchor = [middle_of_widest_span(&rings, north)?, north];

        let [width, height] = bounds.size();
        let tolerance = width.max(height) * FINEST_DETAIL;
        for ring in &mut rings {
            ring.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < tolerance);
            ring.shrink_to_fit();
        }
        rings.retain(|ring| ring.len() >= 3);
        Some(Self {
            rings,
            bounds,
            area,
            anchor,
        })
    }

    /// Both ends of each side of each ring.
    pub fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        self.rings.iter().flat_map(|ring| edges_of(ring))
    }
}

fn edges_of(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

/// By the shoelace formula.
fn area_of(ring: &[Point]) -> f64 {
    let twice: f64 = edges_of(ring)
        .map(|(a, b)| (a[0] - b[0]) * (a[1] + b[1]))
        .sum();
    twice.abs() / 2.0
}

/// Along the line at `north`.
fn middle_of_widest_span(rings: &[Ring], north: f64) -> Option<f64> {
    let edges = rings.iter().flat_map(|ring| edges_of(ring));
    let mut crossings: Vec<f64> = edges
        .filter(|(a, b)| (a[1] <= north) != (b[1] <= north))
        .map(|(a, b)| a[0] + (north - a[1]) / (b[1] - a[1]) * (b[0] - a[0]))
        .collect();
    crossings.sort_by(f64::total_cmp);
    let (spans, _) = crossings.as_chunks::<2>();
    let widest = spans
        .iter()
        .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    (widest[1] > widest[0]).then(|| widest[0].midpoint(widest[1]))
}

/// Where the plane lies in a picture.
#[derive(Debug, Clone, Copy)]
pub struct Viewport {
    centre: Point,
    size: Point,
    scale: Point,
}

impl Viewport {
    /// The closest view of all of `bounds`, in a picture of `size` pixels that are `pixel_height`
    /// times as high as wide.
    pub fn fitting(bounds: Bounds, size: Point, pixel_height: f64) -> Self {
        let [width, height] = bounds.size();
        let scale = (size[0] / width).min(size[1] * pixel_height / height);
        Self {
            centre: bounds.centre(),
            size,
            scale: [scale, -scale / pixel_height],
        }
    }

    /// The same view in the middle of a picture of another `size`.
    pub fn widened(self, size: Point) -> Self {
        Self { size, ..self }
    }

    /// How many pixels wide a `distance` is.
    pub fn length(self, distance: f64) -> f64 {
        distance * self.scale[0]
    }

    /// The place of `point` in the picture.
    pub fn place(self, point: Point) -> Point {
        [0, 1].map(|axis| {
            self.size[axis] / 2.0 + (point[axis] - self.centre[axis]) * self.scale[axis]
        })
    }

    /// What the picture shows of the plane.
    pub fn bounds(self) -> Bounds {
        let reach = [0, 1].map(|axis| self.size[axis] / 2.0 / self.scale[axis].abs());
        Bounds {
            min: [0, 1].map(|axis| self.centre[axis] - reach[axis]),
            max: [0, 1].map(|axis| self.centre[axis] + reach[axis]),
        }
    }
}
