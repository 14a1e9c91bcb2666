package catalog

import "time"

// History says who made an object and who last changed it. Generated tables have
// none, and what format 1 stored has no Created.
type History struct {
	Created Event `json:"created,omitzero"`
	Altered Event `json:"altered,omitzero"`
}

// Event is a definition: who ran it, and when.
type Event struct {
	User string `json:"user"`
	// Time counts microseconds since 1970 in UTC.
	Time int64 `json:"time"`
}

// Known reports whether the event was recorded.
func (e Event) Known() bool { return e.Time != 0 }

// At returns the time in the zone of this machine.
func (e Event) At() time.Time { return time.UnixMicro(e.Time) }

func (h *History) record(id ID, e Event) {
	if id == 0 {
		h.Created = e
	}
	h.Altered = e
}

// Record notes in an object that is about to be stored that an event has made or changed it.
func (e Event) Record(o Object) {
	switch o := o.(type) {
	case *Schema:
		o.History.record(o.ID, e)
	case *AccessModule:
		o.History.record(o.ID, e)
	case *View:
		o.History.record(o.ID, e)
	case *Cluster:
		for _, t := range o.Tables {
			e.recordTable(t)
		}
	}
}

func (e Event) recordTable(t *Table) {
	t.History.record(t.ID, e)
	for _, x := range t.AllIndexes() {
		if x.ID == 0 {
			x.Created = e
		}
	}
	for _, k := range t.Constraints {
		if k.ID == 0 {
			k.Created = e
		}
	}
}
