package expr

import (
	"fmt"
	"strings"
	"testing"
)

func TestLongTextsHaveTheMatchesOfShortOnes(t *testing.T) {
	env := NewEnv(t.Context(), Session{}, nil)
	for _, pattern := range []string{`a`, `a*`, `^a`, `(?m)^a|b$`, `\ba(é)?`, `\B`, `$`, `(x)|(é+)`, `\Qa`, `.*?`} {
		for _, text := range []string{"a", "aab aé\nab", "éaéé b", strings.Repeat("a ", 9)} {
			re, err := newRegex(pattern)
			if err != nil {
				t.Fatal(err)
			}
			re.instructions = maxBlindSteps + 1
			var got [][]int
			err = re.each(env, text, func(at []int) error {
				got = append(got, at)
				return nil
			})
			if want := re.plain.FindAllStringSubmatchIndex(text, -1); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("%s in %q: got %v, %v, want %v", pattern, text, got, err, want)
			}
		}
	}
}
