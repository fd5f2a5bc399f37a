package sxfm

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// node is a line such as ":m Name (id)".
type node struct {
	line
	kind     string // r, m, o, g, or empty for a member of a group
	name, id string
}

type tree struct {
	builder feature.Builder
	rest    []node
	uses    map[string]int // of each name
	ids     map[string]int // the variables
}

func newTree(lines []line) (*tree, error) {
	t := &tree{uses: map[string]int{}, ids: map[string]int{}}
	for _, l := range lines {
		n, err := parseNode(l)
		if err != nil {
			return nil, err
		}
		if t.rest = append(t.rest, n); n.kind != "g" {
			t.uses[n.name]++
		}
	}
	root := t.pop()
	if root.kind != "r" {
		return nil, root.Errorf(`the tree should begin with its root, as in ":r Name"`)
	}
	_, err := t.feature(root, 0, 1)
	if err == nil && len(t.rest) > 0 {
		err = t.rest[0].Errorf("this line is not indented under the root")
	}
	return t, err
}

func parseNode(l line) (node, error) {
	n := node{line: l}
	head := strings.Fields(l.text)[0]
	if len(head) > 2 && strings.HasPrefix(head, ":g") && strings.ContainsAny(head[2:3], "([") {
		head = ":g"
	}
	if head != ":" && head != ":r" && head != ":m" && head != ":o" && head != ":g" {
		return n, l.Errorf(`%s should begin with ":r", ":m", ":o", ":g" or ":", and a space`, feature.Quote(l.text))
	}
	n.kind, n.name = head[1:], strings.TrimSpace(l.text[len(head):])
	if open := strings.LastIndexByte(n.name, '('); open >= 0 && strings.HasSuffix(n.name, ")") {
		n.name, n.id = strings.TrimSpace(n.name[:open]), strings.TrimSpace(n.name[open+1:len(n.name)-1])
	}
	n.name, n.id = cmp.Or(n.name, n.id), strings.Join(strings.Fields(cmp.Or(n.id, n.name)), " ")
	return n, nil
}

func (t *tree) pop() (n node) {
	n, t.rest = t.rest[0], t.rest[1:]
	return n
}

// children visits the nodes directly under one. visit must read all that is under each.
func (t *tree) children(outer node, visit func(node) error) error {
	for inner := -1; len(t.rest) > 0 && t.rest[0].indent > outer.indent; {
		n := t.pop()
		if inner >= 0 && n.indent != inner {
			return n.Errorf("the indentation of this line fits none of the lines above it")
		}
		inner = n.indent
		if err := visit(n); err != nil {
			return err
		}
	}
	return nil
}

// feature adds a feature with all that is under it. Features that share a name are
// told apart by their identifiers, as in "class(_r_7)".
func (t *tree) feature(n node, parent, depth int) (int, error) {
	if depth > feature.MaxDepth {
		return 0, n.Errorf("the tree is deeper than the limit of %d features", feature.MaxDepth)
	}
	if first, taken := t.ids[n.id]; taken {
		return 0, n.Errorf("the identifier %s is already on line %d", feature.Quote(n.id), t.builder.Feature(first).Line)
	}
	name := n.name
	if t.uses[name] > 1 && name != n.id {
		name += "(" + n.id + ")"
	}
	v, err := t.builder.Add(name, parent, n.Place)
	if err != nil {
		return 0, err
	}
	if t.ids[n.id] = v; n.kind == "m" {
		t.builder.Mandate(v)
	}
	return v, t.children(n, func(child node) (err error) {
		switch child.kind {
		case "g":
			return t.group(child, v, depth)
		case "m", "o":
			_, err = t.feature(child, v, depth+1)
			return err
		}
		return child.Errorf(`a line under a feature should begin with ":m", ":o" or ":g"`)
	})
}

func (t *tree) group(n node, parent, depth int) error {
	least, most, ok := cardinality(n.text)
	if !ok {
		return n.Errorf("the group %s should end with a cardinality such as [1,1] or [1,*]", feature.Quote(n.text))
	}
	var members []int
	err := t.children(n, func(child node) error {
		if child.kind != "" {
			return child.Errorf(`a line under a group should begin with ": "`)
		}
		v, err := t.feature(child, parent, depth+1)
		members = append(members, v)
		return err
	})
	if err == nil && len(members) == 0 {
		return n.Errorf("this group has no feature indented under it")
	}
	if err == nil {
		t.builder.Group(parent, members, least, most, n.Place)
	}
	return err
}

// cardinality reads the [n,m] that ends a line. An m of * or -1 is no bound.
func cardinality(text string) (least, most int, ok bool) {
	inner, closed := strings.CutSuffix(text[strings.LastIndexByte(text, '[')+1:], "]")
	from, to, _ := strings.Cut(inner, ",")
	least, leastErr := strconv.Atoi(strings.TrimSpace(from))
	most, mostErr := strconv.Atoi(strings.TrimSpace(to))
	if strings.TrimSpace(to) == "*" || most == -1 {
		most, mostErr = math.MaxInt, nil
	}
	return least, most, closed && leastErr == nil && mostErr == nil && 0 <= least && least <= most
}
