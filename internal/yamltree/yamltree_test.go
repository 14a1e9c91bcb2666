package yamltree

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestAliasesGiveTheirValues(t *testing.T) {
	root, err := Parse([]byte("[&n 20, *n]"))
	if err != nil || root.Content[0].Content[1].Value != "20" {
		t.Errorf("got %v, %v", root, err)
	}
}

func TestLimits(t *testing.T) {
	multiplied := "a0: &a0 [x, x, x, x]\n"
	for i := range 20 {
		multiplied += fmt.Sprintf("a%[1]d: &a%[1]d [*a%[2]d, *a%[2]d, *a%[2]d]\n", i+1, i)
	}
	long := "[&t " + strings.Repeat("x", 1<<16) + strings.Repeat(", *t", 300) + "]"
	for _, text := range []string{multiplied, long, "&self [*self]"} {
		if _, err := Parse([]byte(text)); !errors.Is(err, ErrAliases) {
			t.Errorf("%.20q: got %v", text, err)
		}
	}
	if _, err := Parse([]byte("[" + strings.Repeat("a,", MaxValues) + "]")); err == nil {
		t.Error("the limit of values was passed")
	}
}
