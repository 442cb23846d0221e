package store

import "time"

// checkpointInterval limits what the file alone lacks after a crash. Each checkpoint costs two syncs of the disk.
const checkpointInterval = 10 * time.Second

// checkpoint copies the write-ahead log into the file, and waits for no reader.
// What it cannot copy is safe in the log, and stays due.
func (s *Store) checkpoint() {
	var busy, logged, copied int
	err := s.db.QueryRow("PRAGMA wal_checkpoint(PASSIVE)").Scan(&busy, &logged, &copied)

	s.checkpointDue = time.Now()
	if err == nil && busy == 0 && copied == logged {
		s.checkpointDue = s.checkpointDue.Add(checkpointInterval)
	}
}

func (s *Store) checkpointIfDue() {
	if !time.Now().Before(s.checkpointDue) {
		s.checkpoint()
	}
}
