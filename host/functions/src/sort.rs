//! `sort()` and `uniq()`.

use std::cmp::Ordering;

use tenon_editor::value::{FuncData, Lock};
use tenon_editor::{Args, Builtin, Editor, Func, List, Result, Str, Value, bail, error};

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        1..=3,
        sort,
        "sort({list} [, {how} [, {dict}]]): sorts {list} in place; items that compare equal keep their order.",
    )
    .types("(mut list, order, dict): same"),
    Builtin::new(1..=3, uniq, "uniq({list} [, {how} [, {dict}]]): removes each item that equals the one before it.")
        .types("(mut list, order, dict): same"),
];

enum Order {
    Text {
        ignore_case: bool,
    },
    /// Only Numbers and Floats count; the rest are 0.
    Numeric,
    /// Strings count as the numbers that they hold.
    Numbers,
    Floats,
    Function(Func),
}

/// What an item is compared by.
enum Key {
    /// Whether it is no String, since those come first, and its text.
    Text(bool, Str),
    Number(i64),
    Float(f64),
    Item(Value),
}

impl Order {
    fn new(ed: &mut Editor, args: Args<'_>) -> Result<Order> {
        let func = match args.get(1) {
            None | Some(Value::Number(0)) => return Ok(Order::Text { ignore_case: false }),
            Some(Value::Number(1)) => return Ok(Order::Text { ignore_case: true }),
            Some(Value::Number(_)) => bail!("E474: Invalid argument"),
            Some(Value::Func(func)) if func.is_null() => return Ok(Order::Text { ignore_case: false }),
            Some(Value::Func(func)) => func.clone(),
            Some(how) => match &how.to_str()?[..] {
                // The locale is not consulted: "l" gives the order of the C locale.
                b"" | b"l" => return Ok(Order::Text { ignore_case: false }),
                b"i" => return Ok(Order::Text { ignore_case: true }),
                b"n" => return Ok(Order::Numeric),
                b"N" => return Ok(Order::Numbers),
                b"f" => return Ok(Order::Floats),
                _ => ed.to_func(how)?,
            },
        };
        let this = args.get(2).map(|_| args.dict(2)).transpose()?.or_else(|| func.this.clone());
        Ok(Order::Function(FuncData { this, ..FuncData::clone(&func) }.into()))
    }

    fn key(&self, item: &Value) -> Result<Key> {
        Ok(match self {
            Order::Text { ignore_case } => {
                let text = if let Value::String(text) = item { text.clone() } else { item.to_literal()? };
                Key::Text(
                    !matches!(item, Value::String(_)),
                    if *ignore_case { text.to_ascii_lowercase().into() } else { text },
                )
            }
            Order::Numeric => Key::Float(item.to_float().unwrap_or(0.0)),
            Order::Numbers => Key::Number(item.to_number()?),
            Order::Floats => Key::Float(item.to_float()?),
            Order::Function(_) => Key::Item(item.clone()),
        })
    }

    #[inline]
    fn compare(&self, ed: &mut Editor, left: &Key, right: &Key) -> Result<Ordering> {
        // Against anything else a String counts as the quote that it starts with.
        let quoted = |is_other: bool, text: &Str| if is_other { text.clone() } else { "'".into() };
        Ok(match (left, right, self) {
            (Key::Text(own, left), Key::Text(other, right), _) if own == other => left.cmp(right),
            (Key::Text(own, left), Key::Text(other, right), _) => quoted(*own, left).cmp(&quoted(*other, right)),
            (Key::Number(left), Key::Number(right), _) => left.cmp(right),
            (Key::Float(left), Key::Float(right), _) => left.partial_cmp(right).unwrap_or(Ordering::Equal),
            (Key::Item(left), Key::Item(right), Order::Function(func)) => {
                match func.call(ed, &[left.clone(), right.clone()])? {
                    Value::Number(number) => number.cmp(&0),
                    Value::Float(float) => float.partial_cmp(&0.0).unwrap_or(Ordering::Equal),
                    other => other.to_number()?.cmp(&0),
                }
            }
            _ => Ordering::Equal,
        })
    }
}

/// A stable merge sort. The one in std cannot stop at an error, and may panic when a script's order is inconsistent.
fn merge_sort(
    order: &mut [usize],
    scratch: &mut Vec<usize>,
    is_after: &mut impl FnMut(usize, usize) -> Result<bool>,
) -> Result<()> {
    if order.len() < 2 {
        return Ok(());
    }
    let middle = order.len() / 2;
    merge_sort(&mut order[..middle], scratch, is_after)?;
    merge_sort(&mut order[middle..], scratch, is_after)?;
    if !is_after(order[middle - 1], order[middle])? {
        return Ok(());
    }
    scratch.clear();
    scratch.extend_from_slice(&order[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_right = right < order.len() && is_after(scratch[left], order[right])?;
        order[left + right - middle] = if takes_right { order[right] } else { scratch[left] };
        *(if takes_right { &mut right } else { &mut left }) += 1;
    }
    Ok(())
}

/// Replaces the items by those that `choose` picks, given a way to compare two of them.
fn rearrange(
    ed: &mut Editor,
    args: Args<'_>,
    name: &str,
    choose: impl FnOnce(usize, &mut dyn FnMut(usize, usize) -> Result<Ordering>) -> Result<Vec<usize>>,
) -> Result<Value> {
    let list: List = args.list(0).map_err(|_| error!("E686: Argument of {name} must be a List"))?;
    list.check_open(format!("{name} argument"))?;
    let (order, items) = (Order::new(ed, args)?, list.to_vec());
    let keys = items.iter().map(|item| order.key(item)).collect::<Result<Vec<_>>>()?;
    list.set_lock(Lock::Locked);
    let chosen = choose(items.len(), &mut |left, right| order.compare(ed, &keys[left], &keys[right]));
    list.set_lock(Lock::Open);
    list.splice(0..list.len(), chosen?.into_iter().map(|index| items[index].clone()).collect());
    Ok(list.into())
}

fn sort(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    rearrange(ed, args, "sort()", |count, compare| {
        let mut order: Vec<usize> = (0..count).collect();
        merge_sort(&mut order, &mut Vec::new(), &mut |left, right| Ok(compare(left, right)?.is_gt())).map(|()| order)
    })
}

fn uniq(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    rearrange(ed, args, "uniq()", |count, compare| {
        let mut kept: Vec<usize> = Vec::new();
        for index in 0..count {
            if index == 0 || compare(index - 1, index)?.is_ne() {
                kept.push(index);
            }
        }
        Ok(kept)
    })
}

#[cfg(test)]
mod tests {
    use super::merge_sort;

    #[test]
    fn equal_items_keep_their_order() {
        let keys = [3, 1, 3, 0, 1, 2, 0];
        let mut order: Vec<usize> = (0..keys.len()).collect();
        merge_sort(&mut order, &mut Vec::new(), &mut |left, right| Ok(keys[left] > keys[right])).unwrap();
        assert_eq!(order, [3, 6, 1, 4, 5, 0, 2]);
    }
}
