//! Counts the subsets of some sites that fit each room.

pub(super) struct Census {
    /// By room, from 0.
    counts: Vec<f64>,
    /// The counts before the last site, as far as that site needed them.
    before: Vec<f64>,
    /// For each move of the last site, its weight and the least room in which it may be taken.
    last: Vec<[usize; 2]>,
}

impl Census {
    /// For no site, and each room up to `most_room`.
    pub fn new(most_room: u16) -> Self {
        Self { counts: vec![1.0; usize::from(most_room) + 1], before: Vec::new(), last: Vec::new() }
    }

    /// The rooms that it still counts are below this.
    pub fn rooms(&self) -> u16 {
        self.counts.len() as u16
    }

    /// The count for the greatest of them.
    pub fn total(&self) -> f64 {
        self.counts.last().copied().unwrap_or(0.0)
    }

    /// How many of those have a move of the last site.
    pub fn with_last_site(&self) -> f64 {
        let fitting = self.last.iter().filter(|[_, entry]| *entry < self.counts.len());
        fitting.map(|[weight, _]| self.before[self.counts.len() - 1 - weight]).sum()
    }

    /// Each move is given by its weight and the least room in which it may be taken, which is no less.
    pub fn add_site(&mut self, moves: impl Iterator<Item = [u16; 2]>) {
        let rooms = self.counts.len();
        self.last.clear();
        self.last.extend(moves.map(|it| it.map(usize::from)).filter(|[_, entry]| *entry < rooms));
        let lightest = self.last.iter().map(|[weight, _]| *weight).min().unwrap_or(rooms);
        self.before.clear();
        self.before.extend(&self.counts[..rooms - lightest]);
        for &[weight, entry] in &self.last {
            let pairs = self.counts[entry..].iter_mut().zip(&self.before[entry - weight..]);
            pairs.for_each(|(count, without)| *count += without);
        }
    }

    /// The rooms that at most `most` subsets fit are below this.
    pub fn rooms_up_to(&self, most: f64) -> u16 {
        self.counts.partition_point(|&count| count <= most) as u16
    }

    /// Forgets the other rooms.
    pub fn keep_up_to(&mut self, most: f64) {
        self.counts.truncate(self.rooms_up_to(most).into());
    }
}
