package main

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fixtures"
)

// The sizes of the work on a huge file that does not grow with it.
const (
	sampled      = 2000    // people who are read and updated one by one
	rareSample   = 20      // the first of those, for a search
	bulkRecords  = 250_000 // changed by one statement
	rareSurname  = "KELMARTON"
	firstNearby  = 1001 // a range of ISNs, for a search
	lastNearby   = 2000
	fewestPeople = 4 * sampled
)

// census has the right answers about a generated file. They are counted while
// it is generated, without Inverta.
type census struct {
	people int
	sample []fixtures.Person // evenly spread

	managers, frenchSpeakers, rareWomen, nearbyWomen int
	seniors, seniorLeave                             int
	seniorPostCode                                   string
	cities, salaries, postCodes                      map[string]int

	// The last bulk records will be deleted, and do not count in keptLeave.
	bulk, namesakes, keptNamesakes, keptLeave int
}

// generate writes so many people as a raw file.
func generate(w io.Writer, people int) (*census, error) {
	c := &census{people: people, bulk: min(bulkRecords, people/4), cities: map[string]int{}, salaries: map[string]int{}, postCodes: map[string]int{}}
	out := bufio.NewWriterSize(w, 1<<16)
	id := 0
	for p := range fixtures.Staff(seed, people) {
		id++
		c.count(id, &p)
		if _, err := out.Write(p.AppendRaw(out.AvailableBuffer())); err != nil {
			return nil, err
		}
	}
	return c, out.Flush()
}

func (c *census) count(id int, p *fixtures.Person) {
	kept := id <= c.people-c.bulk
	marriedWoman := p.Sex == "F" && p.Status == "M"
	if id%((c.people-c.bulk)/sampled) == 0 && len(c.sample) < sampled {
		c.sample = append(c.sample, *p)
		c.rareWomen += oneIf(len(c.sample) <= rareSample && marriedWoman && !slices.Contains(p.Languages, "ENG"))
	}
	c.nearbyWomen += oneIf(id >= firstNearby && id <= lastNearby && marriedWoman)
	c.managers += oneIf(p.City == "DERBY" && p.JobTitle == "MANAGER" && p.Status == "S")
	c.frenchSpeakers += oneIf(p.City == "DERBY" && slices.Contains(p.Languages, "FRE"))
	if p.Grade > 6 && p.Country == "DE" {
		c.seniors++
		c.seniorLeave += p.LeaveTaken
		c.seniorPostCode = max(c.seniorPostCode, p.PostCode)
	}
	c.cities[p.City]++
	c.postCodes[p.PostCode]++
	salaries := 0
	for _, pay := range p.Income {
		salaries += pay.Salary
	}
	c.salaries[p.Dept] += salaries
	c.namesakes += oneIf(p.Surname == rareSurname)
	c.keptNamesakes += oneIf(p.Surname == rareSurname && kept)
	c.keptLeave += p.LeaveDue * oneIf(kept)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// spelt gives values as [drain] does.
func spelt(values ...any) string { return strings.Replace(fmt.Sprintln(values...), "\n", " ", 1) }

// spellGroups gives the rows of a sorted grouping as [drain] does.
func spellGroups(groups map[string]int) string {
	var text strings.Builder
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		text.WriteString(spelt(key, groups[key]))
	}
	return text.String()
}
