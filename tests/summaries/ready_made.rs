//! Counts, sums, extremes, ranks and intervals.

use std::ops::Range;

use splaylink::summary::{Count, Max, Min, Sum};
use splaylink::{
    Adaptive, Always, AtomicSummaryLink, Balanced, ParentLink, Policy, SplayTree, SummaryLink,
    adapter,
};

type All = (Sum<u32>, Max<u8>, Count, Min<u8>);

struct Span {
    range: Range<u8>,
    link: AtomicSummaryLink<All>,
}

adapter! {
    struct ByStart for Span { link: AtomicSummaryLink<All> }
    key: u8 = |span| span.range.start;
    summary = |span| (Sum(span.range.len() as u32), Max(span.range.end), Count::ONE, Min(span.range.end));
}

type Spans<'a, S> = SplayTree<ByStart, &'a Span, S>;

const POINTS: u8 = if cfg!(miri) { 3 } else { 8 };

/// Every range of a few points, empty and reversed ones too, by their starts.
fn spans() -> Vec<Span> {
    let ranges = (1..POINTS).flat_map(|start| (1..POINTS).map(move |end| start..end));
    ranges.map(|range| Span { range, link: AtomicSummaryLink::new() }).collect()
}

fn tree<S: Policy>(spans: &[Span]) -> Spans<'_, S> {
    let mut tree = Spans::new();
    spans.iter().for_each(|span| tree.insert_multi(span).unwrap());
    tree
}

fn ranges<'a>(spans: impl Iterator<Item = &'a Span>) -> Vec<Range<u8>> {
    spans.map(|span| span.range.clone()).collect()
}

#[test]
fn intervals_overlap_when_they_share_a_point_so_not_if_they_touch_or_are_empty() {
    let spans = spans();
    let tree = tree::<Adaptive>(&spans).freeze();
    for start in 0..=POINTS {
        let expected = ranges(spans.iter().filter(|span| span.range.contains(&start)));
        assert_eq!(ranges(tree.containing(start)), expected);
        for end in 0..=POINTS {
            let shares = |span: &&Span| (start..end).any(|point| span.range.contains(&point));
            assert_eq!(ranges(tree.overlapping(start..end)), ranges(spans.iter().filter(shares)));
            assert_eq!(
                ranges(tree.overlapping(start..end).rev()),
                ranges(spans.iter().rev().filter(shares))
            );
        }
    }
}

fn ranks_agree_with_a_slice<S: Policy>() {
    let spans = spans();
    let mut tree = tree::<S>(&spans);
    for rank in (0..=spans.len() + 1).chain([usize::MAX]) {
        assert_eq!(tree.nth(rank).map(|span| &span.range), spans.get(rank).map(|span| &span.range));
        assert_eq!(tree.cursor_nth(rank).rank(), rank.min(spans.len()));
        let mut rest = tree.split_off_nth(rank);
        let (first, second) = spans.split_at(rank.min(spans.len()));
        assert_eq!(
            (ranges(tree.iter()), ranges(rest.iter())),
            (ranges(first.iter()), ranges(second.iter()))
        );
        assert_eq!((tree.len(), tree.check(), rest.check()), (first.len(), Ok(()), Ok(())));
        tree.append(&mut rest);
    }
    for key in 0..=POINTS {
        let count =
            |test: &dyn Fn(u8) -> bool| spans.iter().filter(|span| test(span.range.start)).count();
        let oldest = spans.iter().find(|span| span.range.start == key).map(|span| span.range.end);
        assert_eq!(tree.update(&key, |span| span.range.end), oldest);
        assert_eq!(tree.rank(&key), count(&|start| start < key));
        assert_eq!(tree.count_of(2..=key), count(&|start| (2..=key).contains(&start)));
    }
}

#[test]
fn ranks_agree_with_a_slice_under_both_policies() {
    ranks_agree_with_a_slice::<Always>();
    ranks_agree_with_a_slice::<Adaptive>();
    ranks_agree_with_a_slice::<Balanced>();
}

#[test]
fn threads_share_a_frozen_tree_and_each_part_of_its_summary() {
    let spans = [2..9, 3..4, 5..7].map(|range| Span { range, link: AtomicSummaryLink::new() });
    let tree = tree::<Always>(&spans).freeze();
    let (sum, max, count, min) =
        std::thread::scope(|scope| scope.spawn(|| tree.summary()).join()).unwrap().unwrap();
    assert_eq!((sum, max, count.get(), min), (Sum(10), Max(9), 3, Min(4)));
}

#[test]
fn a_link_is_three_words_and_two_summaries_and_a_header_is_as_it_is_without_them() {
    const WORD: usize = size_of::<usize>();
    assert_eq!(size_of::<SummaryLink<()>>(), size_of::<ParentLink>());
    assert_eq!(
        [size_of::<SummaryLink<Count>>(), size_of::<AtomicSummaryLink<Count>>()],
        [5 * WORD; 2]
    );
    assert_eq!(size_of::<Spans<'_, Always>>(), 2 * WORD);
    assert_eq!(size_of::<Spans<'_, Balanced>>(), 2 * WORD);
    assert!(size_of::<Spans<'_, Adaptive>>() <= 4 * WORD);
}
