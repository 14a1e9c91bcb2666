package direct

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/internal/nucleus"
)

// restartData returns what ET, CL or C3 is to store, or nil to leave what there is.
func (c *command) restartData() []byte {
	if c.Option2 != 'E' || len(c.pairs[0].input) == 0 {
		return nil
	}
	return c.pairs[0].input
}

// saveRestart adds the restart data to the transaction, and returns the number that this gets.
func (c *command) saveRestart() (uint64, error) {
	if c.opened.userID == "" {
		return c.restart.Transaction + 1, nil
	}
	tx, err := c.begin()
	if err != nil {
		return 0, err
	}
	number, err := tx.SetRestart(c.ctx, c.database(), c.opened.userID, c.restartData())
	if err == nil && c.Command == "CL" {
		_, err = tx.SetRestart(c.ctx, nucleus.SystemDatabase, c.closingName(c.opened.userID), strconv.AppendUint(nil, number, 10))
	}
	return number, err
}

// closingName is that under which the system database has the number of a user's last CL.
func (c *command) closingName(user string) string { return fmt.Sprintf("CL %d %s", c.database(), user) }

// noteRestart follows a commit. Without a user ID, restart data lasts as long as the session.
func (c *command) noteRestart() {
	c.restart.Transaction++
	if data := c.restartData(); data != nil && c.opened.userID == "" {
		c.restart.Data = slices.Clone(data)
	}
}

// readRestart runs RE: for the session's user, with option I for the one in Additions
// 1, and with option A for each in turn.
func (c *command) readRestart() error {
	switch c.Option1 {
	case 'I':
		return c.giveRestart(userIDIn(c.Additions1))
	case 'A':
		return c.giveNextRestart()
	}
	return c.giveRestart(c.opened.userID)
}

func (c *command) giveNextRestart() error {
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	users, err := view.UserIDs(c.database())
	if err != nil {
		return err
	}
	at := slices.IndexFunc(users, func(user string) bool { return user > c.lastRestart })
	if at < 0 {
		c.lastRestart = ""
		return errEnd
	}
	c.lastRestart, c.Additions1 = users[at], fmt.Sprintf("%-8s", users[at])
	return c.giveRestart(users[at])
}

// restartOf has the transaction number 0 if the user's last was CL, so that nothing is to be restarted.
func (c *command) restartOf(user string) (nucleus.Restart, error) {
	if user == "" {
		return c.restart, nil
	}
	view, err := c.view()
	if err != nil {
		return nucleus.Restart{}, err
	}
	defer view.Close()
	restart, err := view.Restart(c.database(), user)
	if err != nil {
		return restart, err
	}
	closing, err := view.Restart(nucleus.SystemDatabase, c.closingName(user))
	if string(closing.Data) == strconv.FormatUint(restart.Transaction, 10) {
		restart.Transaction = 0
	}
	return restart, err
}

// giveTransaction puts the number of a user's last transaction into the command ID.
func (c *command) giveTransaction(user string) (nucleus.Restart, error) {
	restart, err := c.restartOf(user)
	if err == nil {
		c.native.PutUint(c.CommandID[:], restart.Transaction)
	}
	return restart, err
}

// giveRestart returns as much of a user's data as fits, and the number of its last transaction.
func (c *command) giveRestart(user string) error {
	restart, err := c.giveTransaction(user)
	if err != nil {
		return err
	}
	p := &c.pairs[0]
	p.output = slices.Clone(restart.Data)
	if room := max(p.size, 0); p.size != 0 && len(restart.Data) > room {
		p.output = p.output[:room]
		return failure(Incomplete, 0, "the record buffer has the first %d of %d bytes of restart data", room, len(restart.Data))
	}
	return nil
}
