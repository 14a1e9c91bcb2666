package tpch

import "strings"

var regions = []string{"AFRICA", "AMERICA", "ASIA", "EUROPE", "MIDDLE EAST"}

var nations = []struct {
	name   string
	region int
}{
	{"ALGERIA", 0}, {"ARGENTINA", 1}, {"BRAZIL", 1}, {"CANADA", 1}, {"EGYPT", 4}, {"ETHIOPIA", 0}, {"FRANCE", 3}, {"GERMANY", 3},
	{"INDIA", 2}, {"INDONESIA", 2}, {"IRAN", 4}, {"IRAQ", 4}, {"JAPAN", 2}, {"JORDAN", 4}, {"KENYA", 0}, {"MOROCCO", 0},
	{"MOZAMBIQUE", 0}, {"PERU", 1}, {"CHINA", 2}, {"ROMANIA", 3}, {"SAUDI ARABIA", 4}, {"VIETNAM", 2}, {"RUSSIA", 3},
	{"UNITED KINGDOM", 3}, {"UNITED STATES", 1},
}

var (
	segments     = strings.Fields("AUTOMOBILE BUILDING FURNITURE HOUSEHOLD MACHINERY")
	grades       = strings.Fields("ECONOMY LARGE MEDIUM PROMO SMALL STANDARD")
	finishes     = strings.Fields("ANODIZED BRUSHED BURNISHED PLATED POLISHED")
	metals       = strings.Fields("BRASS COPPER NICKEL STEEL TIN")
	packageSizes = strings.Fields("JUMBO LG MED SM WRAP")
	packages     = strings.Fields("BAG BOX CAN CASE DRUM JAR PACK PKG")
	priorities   = []string{"1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"}
	instructions = []string{"COLLECT COD", "DELIVER IN PERSON", "NONE", "TAKE BACK RETURN"}
	modes        = []string{"AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK"}

	// There are 92 colours, so that one part in 18 has a given one in its name.
	colours = strings.Fields(`amber apricot aqua ash auburn azure beige black blond blue brass brick bronze brown buff camel
		canary caramel carmine cedar celadon cerise charcoal cherry chestnut cinnamon citron claret cobalt cocoa copper coral
		cream crimson cyan denim ebony ecru emerald fawn fern flax forest fuchsia garnet ginger gold granite green grey hazel
		heather honey indigo ivory jade jet khaki lavender lemon lilac lime magenta mahogany maroon mauve mint moss mustard navy
		ochre olive orange peach pearl pewter pink plum purple red rose ruby rust saffron sage sand scarlet sepia silver teal
		umber white`)

	// With so many words, about one comment of an order in 100 has "special" before "requests".
	vocabulary = strings.Fields(`about accounts after agreed against along arrive before boxes buyers carefully cargo clerks
		crates daily delayed deposits drivers early express final freight held invoices late ledgers loaded near notes often
		packed pallets pending promptly quietly regular requests sealed signed slowly special the unusual urgent wait weekly`)
)
