package session

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/lazy"
)

// This file has the kinds of value that settings take.

// fixedAt is a setting whose values all mean the same. It shows the first.
func fixedAt(values ...string) *setting {
	return &setting{initial: values[0], show: func(*connection) string { return values[0] }, apply: func(_ *settings, value string) error {
		if !isAmong(value, values) {
			return fmt.Errorf("only %q is supported", values[0])
		}
		return nil
	}}
}

// ignoring makes a setting accept further values, with a warning that gives a reason.
func (definition *setting) ignoring(reason string, values ...string) *setting {
	apply := definition.apply
	definition.apply = func(s *settings, value string) error {
		if isAmong(value, values) {
			return nil
		}
		return apply(s, value)
	}
	definition.caveat = func(_ *settings, _ *Options, value string) string {
		if isAmong(value, values) {
			return reason
		}
		return ""
	}
	return definition
}

func isAmong(value string, values []string) bool {
	bare := strings.NewReplacer("'", "", " ", "").Replace
	return slices.ContainsFunc(values, func(known string) bool { return strings.EqualFold(bare(known), bare(value)) })
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func parseFlag(value string) (on bool, err error) {
	switch strings.ToLower(value) {
	case "on", "true", "yes", "1":
		return true, nil
	case "off", "false", "no", "0":
		return false, nil
	}
	return false, errors.New("it must be on or off")
}

func flag(initial string, set func(*settings, bool)) *setting {
	return &setting{initial: initial, apply: func(s *settings, value string) error {
		on, err := parseFlag(value)
		if err == nil {
			set(s, on)
		}
		return err
	}}
}

var quantity = lazy.Regexp(`^\s*(\d{1,9})[\s,]*([a-z]*)\s*$`)

func parseQuantity(value string, units map[string]int64, example string) (int64, error) {
	match := quantity().FindStringSubmatch(strings.ToLower(value))
	if match == nil || units[match[2]] == 0 {
		return 0, errors.New("it must be a whole number with a unit, as in " + example)
	}
	n, err := strconv.ParseInt(match[1], 10, 64)
	return min(n, 1<<62/units[match[2]]) * units[match[2]], err
}

func parseSize(value string) (int64, error) {
	return parseQuantity(value, map[string]int64{"b": 1, "": 1 << 10, "kb": 1 << 10, "mb": 1 << 20, "gb": 1 << 30}, "64MB")
}

func parseDuration(value string) (int64, error) {
	return parseQuantity(value, map[string]int64{"": 1e6, "ms": 1e6, "s": 1e9, "min": 60e9, "h": 3600e9}, "500ms, 30s or 5min")
}

func duration(initial string, field func(*settings) *time.Duration) *setting {
	return &setting{initial: initial, measure: parseDuration, apply: func(s *settings, value string) error {
		d, err := parseDuration(value)
		if err == nil {
			*field(s) = time.Duration(d)
		}
		return err
	}}
}
