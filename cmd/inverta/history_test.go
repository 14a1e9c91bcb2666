package main

import (
	"os"
	"testing"
)

func TestAnEncryptedStoreHasNoHistoryUnlessAskedFor(t *testing.T) {
	plain, encrypted := app{}, app{keyFile: "store.key"}
	t.Setenv("HOME", t.TempDir())
	t.Setenv("INVERTA_HISTORY", "chosen")
	if got := encrypted.historyPath(); got != "chosen" {
		t.Errorf("the file that was asked for became %q", got)
	}
	if err := os.Unsetenv("INVERTA_HISTORY"); err != nil {
		t.Fatal(err)
	}
	if plain.historyPath() == "" || encrypted.historyPath() != "" {
		t.Errorf("without a key the file is %q, and with one %q", plain.historyPath(), encrypted.historyPath())
	}
}
