package main

import (
	"runtime/debug"
	"testing"
)

func TestVersionNamesTheCommit(t *testing.T) {
	built := func(version, modified string) *debug.BuildInfo {
		return &debug.BuildInfo{
			Main:     debug.Module{Version: version},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "0a1b2c3"}, {Key: "vcs.modified", Value: modified}},
		}
	}
	for want, build := range map[string]*debug.BuildInfo{
		"(devel)":                             {},
		"v1.2.0, commit 0a1b2c3":              built("v1.2.0", "false"),
		"v1.2.0, commit 0a1b2c3 with changes": built("v1.2.0", "true"),
	} {
		if got := versionOf(build); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
