package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/cmd/inverta/internal/shell"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).demoCommand) }

const tour = `-- An MU field holds several values. SQL shows it as a subtable.
SELECT lang, COUNT(*) AS speakers FROM staff_lang GROUP BY lang ORDER BY speakers DESC LIMIT 4;

-- A PE group repeats several fields. A join to its master is a walk inside one record.
SELECT s.surname, i.pay_year, i.currency, i.salary
FROM staff s JOIN staff_income i USING (isn)
WHERE s.staff_id = '17654321';

-- SEQNO is the ISN at level 0, the PE occurrence at level 1, the MU position at level 2.
SELECT SEQNO(0) AS city, SEQNO(1) AS building, SEQNO(2) AS nth, purpose
FROM cities_purpose WHERE purpose = 'museum';

-- A description of your own can rotate occurrences into columns.
CREATE TABLE DESCRIPTION IF NOT EXISTS city_guide FILE NUMBER 903 (
  city SHORTNAME 'AA', district_1 SHORTNAME 'AC'(1), district_2 SHORTNAME 'AC'(2),
  landmark SHORTNAME 'BB'(1), landmark_use SHORTNAME 'BD'(1, 1));
SELECT * FROM city_guide;

-- Conditions on descriptors become set operations on ISNs. This count reads no record.
EXPLAIN SELECT COUNT(*) FROM staff WHERE city = 'DERBY' AND sex = 'F' AND job_title = 'CLERK';`

func (a *app) demoCommand() *cobra.Command {
	var staff int
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Load the sample files, and show a few queries",
		Long:    "Demo adds the sample files to the store, unless they are there, and runs some queries on them.",
		Example: "  inverta demo\n  inverta demo --db big.db --staff 1000000",
		GroupID: queryGroup,
		Args:    cobra.NoArgs,
	}
	cmd.Flags().IntVar(&staff, "staff", 0, "replace the staff file's records by `N` generated ones")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if staff < 0 {
			return wrongCall("--staff cannot be negative")
		}
		return a.withStoreCreated(func(store *adabas.Store) error {
			if err := utilities.LoadSamples(cmd.Context(), store, staff); err != nil {
				return err
			}
			runner := &shell.Runner{Print: rows.Options{Format: rows.Table}, Quiet: true}
			return withRunner(cmd, store, sqlmap.Options{}, runner, func() error {
				for step := range strings.SplitSeq(tour, "\n\n") {
					fmt.Fprintf(runner.Out, "%s\n\n", step)
					if err := runner.Script(cmd.Context(), "", strings.NewReader(step)); err != nil {
						return err
					}
					fmt.Fprintln(runner.Out)
				}
				status(cmd, `The files are in %s. Go on with "inverta sql", where \d lists the tables, or see them in a browser with "inverta ui".`, a.shownDir())
				return nil
			})
		})
	}
	return cmd
}
