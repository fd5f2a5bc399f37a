package join

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/profile"
)

// A column in which every date is like 03/04/2021 fits several orders of day and
// month. If that could matter, the query is answered under each, and fails unless
// the answers are the same. Dates with the same sign between their numbers are taken
// to share one order, while 3.4.2021 and 3/4/2021 may well come from two countries.

// doubt is the orders that some dates leave open, with an example.
type doubt struct {
	orders calendar.Order
	example
}

func (d doubt) alike(other doubt) bool {
	return d.orders == other.orders && d.traits.Sign() == other.traits.Sign()
}

// trial gives, by their sign, the order to take for dates that fit it and another. 0 takes the first that fits.
type trial [profile.Signs]calendar.Order

func (t trial) pick(date profile.Traits, fitting calendar.Order) calendar.Order {
	return cmp.Or(fitting&t[date.Sign()], fitting.First())
}

// rival is a plan under another order of the dates in doubt.
type rival struct {
	*Plan
	trial trial
	doubt doubt // that it reads otherwise
}

// addRivals prepares the query under each other choice of orders that the doubts allow.
func (p *Plan) addRivals(doubts []doubt, prepare func(trial) (*Plan, error)) (err error) {
	all := []rival{{Plan: p}}
	for _, d := range doubts {
		for _, order := range []calendar.Order{calendar.MDY, calendar.YMD} {
			if d.orders&order == 0 || d.orders.First() == order {
				continue
			}
			for _, r := range all {
				r.trial[d.traits.Sign()], r.doubt = order, d
				if slices.ContainsFunc(all, func(other rival) bool { return other.trial == r.trial }) {
					continue
				}
				if r.Plan, err = prepare(r.trial); err != nil {
					return err
				}
				all = append(all, r)
			}
		}
	}
	p.rivals = all[1:]
	return nil
}

const dependsOnOrder = "the answer depends on which"

// agreed passes a count on if the rivals have the same.
func (p *Plan) agreed(ctx context.Context, count *big.Int, err error) (*big.Int, error) {
	if err != nil {
		return nil, err
	}
	for _, r := range p.rivals {
		if theirs, err := r.count(ctx); err != nil {
			return nil, err
		} else if theirs.Cmp(count) != 0 {
			return nil, r.doubt.error(dependsOnOrder)
		}
	}
	return count, nil
}

// agreeOnRows fails unless the rivals have the plan's answers.
func (p *Plan) agreeOnRows(ctx context.Context) error {
	if len(p.rivals) == 0 {
		return nil
	}
	seed := maphash.MakeSeed()
	own, err := p.digest(ctx, seed)
	if err != nil {
		return err
	}
	if own.rows > mostRowsCompared {
		return p.rivals[0].doubt.error("the answers are too many to tell whether they depend on which")
	}
	for _, r := range p.rivals {
		if theirs, err := r.digest(ctx, seed); err != nil {
			return err
		} else if theirs != own {
			return r.doubt.error(dependsOnOrder)
		}
	}
	return nil
}

func (d doubt) error(reason string) error {
	var readings []string
	for orders := d.orders; orders != 0; orders &^= orders.First() {
		d.reading.Order = orders.First()
		key, _ := d.reading.Key(d.text)
		readings = append(readings, fmt.Sprintf("%s under --dates %v", key, d.reading.Order))
	}
	return fmt.Errorf("%v is %s; nothing settles the order, and %s", d.example, strings.Join(readings, " and "), reason)
}

// mostRowsCompared bounds the listing that comes before the first row.
const mostRowsCompared = 1 << 24

// digest is equal for equal sets of rows, and for others once in 2^64.
type digest struct{ rows, sum uint64 }

func (p *Plan) digest(ctx context.Context, seed maphash.Seed) (d digest, _ error) {
	var h maphash.Hash
	h.SetSeed(seed)
	for row, err := range p.ownRows(ctx) {
		if d.rows++; err != nil || d.rows > mostRowsCompared {
			return d, err
		}
		h.Reset()
		for _, cell := range row {
			maphash.WriteComparable(&h, len(cell))
			h.WriteString(cell)
		}
		d.sum += h.Sum64()
	}
	return d, nil
}
