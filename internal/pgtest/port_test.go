package pgtest

import (
	"fmt"
	"net"
	"testing"
)

func TestFreePortIsKeptFromOthersAndOpenToAServer(t *testing.T) {
	port := FreePort(t)
	if claimPort(t, port) == nil {
		t.Errorf("port %d was given out twice", port)
	}
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		t.Fatal(err)
	}
	_ = listener.Close()
}
