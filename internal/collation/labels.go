package collation

import (
	"encoding/binary"
	"encoding/json"
	"slices"
)

// OfLabels returns the order of an enumerated type: its labels as they are listed,
// and then any other text by code point.
func OfLabels(labels []string) *Order {
	name, _ := json.Marshal(append([]string{}, labels...)) // strings always can be
	order, _ := orders.LoadOrStore(string(name), &Order{labels: slices.Clone(labels), name: string(name)})
	return order.(*Order)
}

// HasLabels reports whether an order, which may be nil, is that of an enumerated type.
func (o *Order) HasLabels() bool { return o != nil && o.name != "" }

// labelsNamed is the inverse of [Order.String] for such an order. It returns nil for any other name.
func labelsNamed(name string) *Order {
	var labels []string
	if json.Unmarshal([]byte(name), &labels) != nil || labels == nil {
		return nil
	}
	return OfLabels(labels)
}

func (o *Order) appendLabelKey(dst, text []byte) []byte {
	if at := slices.Index(o.labels, string(text)); at >= 0 {
		return binary.BigEndian.AppendUint32(dst, uint32(at))
	}
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(o.labels)))
	for _, b := range text {
		dst = append(dst, 1, b)
	}
	return append(dst, 0)
}
