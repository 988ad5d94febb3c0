//! Frees values that only refer to each other.
//!
//! A cycle needs a store into something that already exists, so only such places are remembered. From them the
//! collector counts the references between all that it can reach. Whatever has more holders than that is in use from
//! outside, with all that it refers to, and the rest is emptied.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use tenon_editor::value::{DictData, ListData, Object, Tuple, WeakObject, WeakShared};
use tenon_editor::{Dict, Func, List, Value};

use super::frame::{Frame, SharedVariable};
use super::function::Function;
use crate::vim9::Instance;

/// Fewer suspects than this are not worth a collection.
const LEAST_SUSPECTS: usize = 10_000;

enum Suspect {
    List(WeakShared<ListData>),
    Dict(WeakShared<DictData>),
    Object(WeakObject),
    Frame(Weak<Frame>),
    Variable(Weak<RefCell<Value>>),
}

#[derive(Clone)]
enum Node {
    List(List),
    Tuple(Tuple),
    Dict(Dict),
    Func(Func),
    Object(Object),
    Function(Rc<Function>),
    Frame(Rc<Frame>),
    Variable(SharedVariable),
}

impl Suspect {
    fn node(&self) -> Option<Node> {
        match self {
            Suspect::List(list) => list.upgrade().map(Node::List),
            Suspect::Dict(dict) => dict.upgrade().map(Node::Dict),
            Suspect::Object(object) => object.upgrade().map(Node::Object),
            Suspect::Frame(frame) => frame.upgrade().map(Node::Frame),
            Suspect::Variable(variable) => variable.upgrade().map(Node::Variable),
        }
    }
}

impl Node {
    fn of(value: &Value) -> Option<Node> {
        Some(match value.clone() {
            Value::List(list) => Node::List(list),
            Value::Tuple(tuple) => Node::Tuple(tuple),
            Value::Dict(dict) => Node::Dict(dict),
            Value::Func(func) => Node::Func(func),
            Value::Object(object) => Node::Object(object),
            _ => return None,
        })
    }

    /// Its address, and how many hold it.
    fn identity(&self) -> (usize, usize) {
        fn of<T>(shared: &Rc<T>) -> (usize, usize) {
            (Rc::as_ptr(shared).addr(), Rc::strong_count(shared))
        }
        match self {
            Node::List(list) => (list.address(), list.holders()),
            Node::Dict(dict) => (dict.address(), dict.holders()),
            Node::Func(func) => (func.address(), func.holders()),
            Node::Object(object) => (object.address(), object.holders()),
            Node::Tuple(tuple) => of(tuple),
            Node::Function(function) => of(function),
            Node::Frame(frame) => of(frame),
            Node::Variable(variable) => of(variable),
        }
    }

    fn children(&self) -> Vec<Node> {
        fn nodes<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<Node> {
            values.into_iter().filter_map(Node::of).collect()
        }
        match self {
            Node::List(list) => nodes(&list.borrow().items),
            Node::Tuple(tuple) => vec![Node::List(List::clone(tuple))],
            Node::Dict(dict) => nodes(dict.borrow().entries.values()),
            Node::Func(func) => {
                let function = (func.target.clone() as Rc<dyn Any>).downcast().ok().map(Node::Function);
                nodes(&func.args).into_iter().chain(func.this.clone().map(Node::Dict)).chain(function).collect()
            }
            Node::Object(object) => {
                object.get::<Instance>().map(|instance| nodes(instance.values.borrow().iter())).unwrap_or_default()
            }
            Node::Function(function) => function
                .captures
                .iter()
                .cloned()
                .map(Node::Variable)
                .chain(function.outer.clone().map(Node::Frame))
                .collect(),
            Node::Frame(frame) => {
                let others = [frame.function.clone().map(Node::Function), frame.spilled_locals().map(Node::Dict)];
                nodes(frame.slots.borrow().iter().flatten()).into_iter().chain(others.into_iter().flatten()).collect()
            }
            Node::Variable(variable) => nodes([&*variable.borrow()]),
        }
    }

    fn empty(&self) {
        match self {
            Node::List(list) => drop(std::mem::take(&mut list.borrow_mut().items)),
            Node::Dict(dict) => drop(std::mem::take(&mut dict.borrow_mut().entries)),
            Node::Object(object) => drop(object.get::<Instance>().map(|instance| instance.values.take())),
            Node::Frame(frame) => drop(frame.slots.take()),
            Node::Variable(variable) => drop(variable.take()),
            Node::Tuple(_) | Node::Func(_) | Node::Function(_) => {}
        }
    }
}

#[derive(Default)]
pub struct Cycles {
    suspects: RefCell<FxHashMap<usize, Suspect>>,
    /// How much the last collection found in use, which the next one has to walk again.
    in_use: Cell<usize>,
}

impl Cycles {
    /// To be called when `stored` is put in `container`.
    #[inline]
    pub fn note_store(&self, container: &Value, stored: &Value) {
        if !stored.is_scalar() {
            match container {
                Value::List(list) => self.suspect(list.address(), Suspect::List(list.downgrade())),
                Value::Dict(dict) => self.suspect(dict.address(), Suspect::Dict(dict.downgrade())),
                Value::Object(object) => self.suspect(object.address(), Suspect::Object(object.downgrade())),
                _ => {}
            }
        }
    }

    /// To be called when a closure takes a frame or variables.
    pub fn note_closure(&self, function: &Function) {
        function
            .outer
            .iter()
            .for_each(|frame| self.suspect(Rc::as_ptr(frame).addr(), Suspect::Frame(Rc::downgrade(frame))));
        for variable in &function.captures {
            self.suspect(Rc::as_ptr(variable).addr(), Suspect::Variable(Rc::downgrade(variable)));
        }
    }

    fn suspect(&self, address: usize, suspect: Suspect) {
        self.suspects.borrow_mut().insert(address, suspect);
        let due = self.suspects.borrow().len() > LEAST_SUSPECTS + 2 * self.in_use.get();
        if due {
            self.collect();
        }
    }

    pub fn collect(&self) {
        let mut graph = Graph::default();
        for node in self.suspects.borrow().values().filter_map(Suspect::node) {
            graph.index_of(node);
        }
        let in_use = graph.in_use();
        self.in_use.set(in_use.iter().filter(|&&used| used).count());
        graph.nodes.iter().zip(in_use).filter(|(_, used)| !used).for_each(|(node, _)| node.empty());
        drop(graph);
        self.suspects.borrow_mut().retain(|_, suspect| suspect.node().is_some());
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    indexes: FxHashMap<usize, usize>,
}

impl Graph {
    fn index_of(&mut self, node: Node) -> usize {
        *self.indexes.entry(node.identity().0).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// Adds all that the nodes lead to, and says of each whether something outside the graph does.
    fn in_use(&mut self) -> Vec<bool> {
        let mut edges: Vec<Vec<usize>> = Vec::new();
        while let Some(children) = self.nodes.get(edges.len()).map(Node::children) {
            edges.push(children.into_iter().map(|child| self.index_of(child)).collect());
        }
        // The graph itself holds each node once.
        let mut outside: Vec<usize> = self.nodes.iter().map(|node| node.identity().1 - 1).collect();
        edges.iter().flatten().for_each(|&child| outside[child] -= 1);
        let mut in_use: Vec<bool> = outside.iter().map(|&holders| holders > 0).collect();
        let mut pending: Vec<usize> = (0..in_use.len()).filter(|&index| in_use[index]).collect();
        while let Some(index) = pending.pop() {
            pending.extend(edges[index].iter().filter(|&&child| !std::mem::replace(&mut in_use[child], true)));
        }
        in_use
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list_that_holds_itself(cycles: &Cycles) -> List {
        let list = List::default();
        cycles.note_store(&list.clone().into(), &list.clone().into());
        list.push(list.clone());
        list
    }

    #[test]
    fn only_a_cycle_that_nothing_holds_is_freed() {
        let cycles = Cycles::default();
        let (kept, dropped) = (list_that_holds_itself(&cycles), list_that_holds_itself(&cycles).downgrade());
        cycles.collect();
        assert_eq!(kept.len(), 1);
        assert!(dropped.upgrade().is_none());
    }
}
