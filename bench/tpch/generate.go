package tpch

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// unitSize is the number of line items at TPC-H's scale factor 1.
const unitSize = 6_000_000

const suppliersOfPart = 4

var (
	firstDay = dayOf(1992, time.January, 1)
	today    = dayOf(1995, time.June, 17)
	lastDay  = dayOf(1998, time.December, 31)
)

func dayOf(year int, month time.Month, day int) int {
	return int(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

type generator struct {
	random                              *rand.Rand
	emit                                func(table int, row ...Cell)
	prose                               string // from which comments are cut
	suppliers, customers, parts, orders int
}

// Generate passes each row of a database with about so many line items to emit,
// with the position of its table in [Tables].
func Generate(seed uint64, lineItems int, emit func(table int, row ...Cell)) {
	g := &generator{
		random: rand.New(rand.NewPCG(seed, 0)), emit: emit,
		suppliers: max(lineItems/600, 2*suppliersOfPart), customers: max(lineItems/40, 3), parts: max(lineItems/30, 1), orders: lineItems / 4,
	}
	g.writeProse()
	for key, name := range regions {
		emit(region, number(key), text(name), g.comment(31, 115))
	}
	for key, n := range nations {
		emit(nation, number(key), text(n.name), number(n.region), g.comment(31, 114))
	}
	for i := range g.suppliers {
		g.supplier(i + 1)
	}
	for i := range g.customers {
		g.customer(i + 1)
	}
	for i := range g.parts {
		g.part(i + 1)
	}
	for i := range g.orders {
		g.order(i/8*32 + i%8 + 1) // a quarter of the keys is in use
	}
}

func number(n int) Cell  { return Cell{Number: n} }
func text(s string) Cell { return Cell{Text: s} }

func (g *generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

func (g *generator) oneOf(words []string) string { return words[g.random.IntN(len(words))] }

func (g *generator) writeProse() {
	words := make([]string, 300_000)
	for i := range words {
		words[i] = g.oneOf(vocabulary)
	}
	g.prose = strings.Join(words, " ")
}

func (g *generator) comment(shortest, longest int) Cell {
	start := g.random.IntN(len(g.prose) - longest)
	return text(strings.TrimSpace(g.prose[start : start+g.between(shortest, longest)]))
}

func (g *generator) address() Cell {
	letters := make([]byte, g.between(10, 40))
	for i := range letters {
		letters[i] = byte(g.between('a', 'z'))
	}
	return text(string(letters))
}

func (g *generator) phone(nation int) Cell {
	return text(fmt.Sprintf("%d-%d-%d-%d", nation+10, g.between(100, 999), g.between(100, 999), g.between(1000, 9999)))
}

func (g *generator) balance() Cell { return number(g.between(-999_99, 9999_99)) }

func (g *generator) supplier(key int) {
	home, comment := g.random.IntN(len(nations)), g.comment(25, 100)
	if key%2000 == 7 {
		comment = text("Customer " + g.comment(5, 75).Text + " Complaints")
	}
	g.emit(supplier, number(key), text(fmt.Sprintf("Supplier#%09d", key)), g.address(), number(home), g.phone(home), g.balance(), comment)
}

func (g *generator) customer(key int) {
	home := g.random.IntN(len(nations))
	g.emit(customer, number(key), text(fmt.Sprintf("Customer#%09d", key)), g.address(), number(home), g.phone(home), g.balance(),
		text(g.oneOf(segments)), g.comment(29, 116))
}

func priceOf(part int) int { return 900_00 + part/10%20001 + 100*(part%1000) }

// supplierOf returns one of the different suppliers of a part.
func (g *generator) supplierOf(part, nth int) int {
	stride := g.suppliers/suppliersOfPart - part/g.suppliers%(g.suppliers/suppliersOfPart)
	return (part+nth*stride)%g.suppliers + 1
}

func (g *generator) part(key int) {
	var name []string
	for len(name) < 5 {
		if colour := g.oneOf(colours); !slices.Contains(name, colour) {
			name = append(name, colour)
		}
	}
	maker := g.between(1, 5)
	g.emit(part, number(key), text(strings.Join(name, " ")), text(fmt.Sprint("Manufacturer#", maker)),
		text(fmt.Sprint("Brand#", 10*maker+g.between(1, 5))), text(g.oneOf(grades)+" "+g.oneOf(finishes)+" "+g.oneOf(metals)),
		number(g.between(1, 50)), text(g.oneOf(packageSizes)+" "+g.oneOf(packages)), number(priceOf(key)), g.comment(5, 22))
	for nth := range suppliersOfPart {
		g.emit(partsupp, number(key), number(g.supplierOf(key, nth)), number(g.between(1, 9999)), number(g.between(1_00, 1000_00)), g.comment(49, 198))
	}
}

func (g *generator) order(key int) {
	buyer := 0
	for buyer%3 == 0 { // a third of the customers never orders
		buyer = g.between(1, g.customers)
	}
	day, total, status := g.between(firstDay, lastDay-151), 0, ""
	for line := range g.between(1, 7) {
		charge, lineStatus := g.lineItem(key, line+1, day)
		total += charge
		if line > 0 && lineStatus != status {
			lineStatus = "P"
		}
		status = lineStatus
	}
	g.emit(orders, number(key), number(buyer), text(status), number(total), number(day), text(g.oneOf(priorities)),
		text(fmt.Sprintf("Clerk#%09d", g.between(1, g.orders/1500+1))), number(0), g.comment(19, 78))
}

func (g *generator) lineItem(order, line, day int) (charge int, status string) {
	part, quantity, discount, tax := g.between(1, g.parts), g.between(1, 50), g.between(0, 10), g.between(0, 8)
	price, shipped := quantity*priceOf(part), day+g.between(1, 121)
	received := shipped + g.between(1, 30)
	returned, status := "N", "O"
	if received <= today {
		returned = g.oneOf([]string{"R", "A"})
	}
	if shipped <= today {
		status = "F"
	}
	g.emit(lineitem, number(order), number(part), number(g.supplierOf(part, g.random.IntN(suppliersOfPart))), number(line),
		number(100*quantity), number(price), number(discount), number(tax), text(returned), text(status),
		number(shipped), number(day+g.between(30, 90)), number(received), text(g.oneOf(instructions)), text(g.oneOf(modes)), g.comment(10, 43))
	return price * (100 - discount) * (100 + tax) / 10000, status
}
