package fdt

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/invertadb/inverta/internal/framing"
)

func TestPickAgreesWithSeek(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		records := make([]Compressed, random.IntN(11))
		for i := range records {
			for range random.IntN(14) {
				switch length := random.IntN(9); random.IntN(12) {
				case 0:
					records[i] = append(records[i], byte(framing.Apart+length))
				case 1:
					records[i] = append(binary.AppendUvarint(append(records[i], framing.Long), uint64(200+length)), make([]byte, 200+length)...)
				default:
					records[i] = append(append(records[i], byte(length)), bytes.Repeat([]byte{byte(random.Int())}, length)...)
				}
			}
			if random.IntN(8) == 0 {
				records[i] = records[i][:len(records[i])/2]
			}
		}
		var slots []int
		var cells [][]Value
		for slot := random.IntN(6); slot < 16; slot += 1 + random.IntN(6) {
			slots, cells = append(slots, slot), append(cells, make([]Value, len(records)))
		}
		Pick(cells, records, slots)
		for k, slot := range slots {
			for i, record := range records {
				if want, _ := record.Slot(slot); !bytes.Equal(cells[k][i], want) || (cells[k][i] == nil) != (want == nil) {
					t.Fatalf("slot %d of %x is %x, not %x", slot, record, want, cells[k][i])
				}
			}
		}
	}
}
