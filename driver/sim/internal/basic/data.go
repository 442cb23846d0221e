package basic

// data runs the statement if word is Data, Read or Restore.
func (m *Machine) data(word string) bool {
	switch word {
	case "Data":
		m.skipStatement()
	case "Read":
		for more := true; more; more = m.Accept(',') {
			target := m.target()
			*target = m.nextDatum()
		}
		m.End()
	case "Restore":
		m.datum = position{}
		if !m.AtEnd() {
			m.datum = m.destination()
		}
	default:
		return false
	}
	return true
}

func (m *Machine) nextDatum() int32 {
	reader := m.at
	m.at = m.datum
	defer func() {
		m.datum = m.at
		m.at = reader
	}()

	Require(m.Accept(',') || m.seek("Data") != "", errRead)
	v := m.Expr()
	Require(m.AtEnd() || m.peek().isSymbol(','), ErrParameter)
	return v
}
