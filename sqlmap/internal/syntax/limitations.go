package syntax

// limitColumn warns of the attributes that the Adabas SQL Server manual forbids a column.
func (p *reader) limitColumn(c *ColumnDef) {
	const userLength = 32
	if !p.dialect.KeepsToManual() || c.Default == nil {
		return
	}
	switch value := c.Default.Expr.(type) {
	case *Call:
		if value.IsUser && c.Type.Length > 0 && c.Type.Length < userLength {
			p.object(c.Default.At, "DEFAULT USER for a column of fewer than 32 characters")
		}
	case *Binary:
		p.object(c.Default.At, "an operator in a default")
	}
}
