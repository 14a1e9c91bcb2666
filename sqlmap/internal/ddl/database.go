package ddl

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func noDatabase(at syntax.Node, name string) *sqlerr.Error {
	return failAt(at, sqlerr.InvalidDatabaseName, "there is no database named %s", name)
}

func checkDatabaseNumber(at syntax.Node, number int) error {
	if number < 1 || number > nucleus.MaxDatabase {
		return failAt(at, sqlerr.InvalidParameterValue, "database number %d is outside 1 to %d", number, nucleus.MaxDatabase)
	}
	return nil
}

func (ss *schemas) createDatabase(s *syntax.CreateDatabase) error {
	if err := ss.access.requireDBA(s, "create a database"); err != nil && !ss.work.cat.User(ss.access.user).CreateDB {
		return err
	}
	if ss.work.cat.Database(s.Name.Name) != nil {
		return ss.report.skipIf(s.IfNotExists, failAt(s.Name, sqlerr.DuplicateDatabase, "database %s exists already", s.Name.Name))
	}
	number := s.Number
	if number == 0 {
		number = catalog.DefaultDatabase + 1
		for _, database := range ss.work.cat.Databases() {
			number = max(number, database.Number+1)
		}
		for _, cluster := range ss.work.cat.Clusters() {
			number = max(number, cluster.Database+1)
		}
	}
	if err := checkDatabaseNumber(s, number); err != nil {
		return err
	}
	if other := ss.work.cat.DatabaseName(number); other != "" {
		return failAt(s, sqlerr.DuplicateDatabase, "database number %d has the name %s already", number, other)
	}
	return ss.work.put(&catalog.Database{Name: s.Name.Name, Number: number})
}

func (ss *schemas) dropDatabase(s *syntax.Drop, name syntax.Name) error {
	if err := ss.access.requireDBA(s, "drop a database"); err != nil {
		return err
	}
	database := ss.work.cat.Database(name.Name)
	if database == nil {
		return ss.report.skipIf(s.IfExists, noDatabase(name, name.Name))
	}
	inUse := func(by string) error {
		return failAt(name, sqlerr.DependentObjects, "database %s cannot be dropped, because %s names it", name.Name, by).WithHint("drop that first")
	}
	for _, cluster := range ss.work.cat.Clusters() {
		if cluster.DatabaseName == database.Name {
			return inUse(cluster.String())
		}
	}
	for _, space := range ss.work.cat.Tablespaces() {
		if slices.Contains(space.Attributes, catalog.Attribute{Name: "DATABASE", Value: database.Name}) {
			return inUse(tablespaceTitle(space.QualifiedName))
		}
	}
	return ss.work.remove(database)
}
