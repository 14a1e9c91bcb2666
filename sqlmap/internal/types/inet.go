package types

import (
	"net/netip"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

// An INET is the address of a host, with the number of bits that name its network.
// Its bytes sort as PostgreSQL does: family, network, those bits, whole address.

const (
	inetFamily4, inetFamily6 = 2, 3 // as on the wire
	maxInetSize              = 1 + 16 + 1 + 16
)

func inetEntry() entry {
	return entry{
		name:       "INET",
		spellings:  map[string]Type{"inet": InetType},
		rep:        RepString,
		parse:      parseInet,
		format:     formatInet,
		compare:    func(a, b Value) int { return strings.Compare(a.s, b.s) },
		key:        func(dst []byte, _ Type, v Value) []byte { return append(append(dst, keyZero), v.s...) },
		field:      storedAs(fdt.Field{Format: fdt.Alpha, Length: 2 * maxInetSize}),
		outward:    Text,
		postgres:   PostgresType{869, "inet", "inet", -1, "I"},
		wireBinary: appendInet,
	}
}

// InetType is INET.
var InetType = Type{Kind: Inet}

// NewInet returns the INET of a valid prefix.
func NewInet(p netip.Prefix) Value {
	family := byte(inetFamily4)
	if p.Addr().Is6() {
		family = inetFamily6
	}
	bytes := append([]byte{family}, p.Masked().Addr().AsSlice()...)
	bytes = append(bytes, byte(p.Bits()))
	return Value{kind: Inet, s: string(append(bytes, p.Addr().AsSlice()...))}
}

// NewHost returns the INET of a single host.
func NewHost(address netip.Addr) Value { return NewInet(netip.PrefixFrom(address, address.BitLen())) }

// InetOf is the inverse of Value.Text for an INET. No bytes stand for 0.0.0.0/0, the least of all.
func InetOf(bytes string) (_ Value, valid bool) {
	if bytes == "" {
		return NewInet(netip.PrefixFrom(netip.IPv4Unspecified(), 0)), true
	}
	v := Value{kind: Inet, s: bytes}
	return v, v.Prefix().IsValid() && NewInet(v.Prefix()) == v
}

// Prefix returns the address of an INET, and the bits of its network.
func (v Value) Prefix() netip.Prefix {
	middle := len(v.s) / 2
	address, _ := netip.AddrFromSlice([]byte(v.s[middle+1:])) // a prefix of no address is not valid
	return netip.PrefixFrom(address, int(v.s[middle]))
}

func formatInet(v Value) string {
	if v.Prefix().IsSingleIP() {
		return v.Prefix().Addr().String()
	}
	return v.Prefix().String()
}

func parseInet(text string, _ Type) (Value, error) {
	if address, err := netip.ParseAddr(text); err == nil && address.Zone() == "" {
		return NewHost(address), nil
	}
	p, err := netip.ParsePrefix(text)
	if err != nil {
		return Null, invalidText(text, Inet).WithHint("write an address such as 192.0.2.1, 192.0.2.1/24 or 2001:db8::1")
	}
	return NewInet(p), nil
}

func appendInet(dst []byte, _ Type, v Value) []byte {
	const isCIDR = 0
	address := v.Prefix().Addr().AsSlice()
	return append(append(dst, v.s[0], byte(v.Prefix().Bits()), isCIDR, byte(len(address))), address...)
}
