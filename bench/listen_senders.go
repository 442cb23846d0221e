package bench

import (
	"time"

	"lra1bench/driver"
)

// senders hands each packet of a Listen to the state of the module that sent it.
type senders struct {
	choose func(driver.Address) (*Listen, error)
	// first exists before anything is heard.
	first     *listening
	followed  []*listening
	byAddress map[driver.Address]*listening // nil for one that is ignored
}

func (s *senders) heard(now time.Time, got *driver.Packet) error {
	sender, known := s.byAddress[got.Source]
	if !known {
		if err := s.add(got.Source); err != nil {
			return err
		}
		sender = s.byAddress[got.Source]
	}
	if sender == nil {
		return nil
	}
	return sender.heard(now, got)
}

func (s *senders) add(address driver.Address) error {
	s.byAddress[address] = nil
	switch {
	case s.choose != nil:
		listen, err := s.choose(address)
		if listen == nil || err != nil {
			return err
		}
		sender, err := listen.begin()
		s.follow(address, sender)
		return err
	case len(s.followed) == 0:
		s.follow(address, s.first)
	}
	return nil
}

func (s *senders) follow(address driver.Address, sender *listening) {
	s.byAddress[address] = sender
	s.followed = append(s.followed, sender)
	s.first = s.followed[0]
}

func (s *senders) waited(now time.Time) error {
	for _, sender := range s.followed {
		if err := sender.waited(now); err != nil {
			return err
		}
	}
	return nil
}

// interrupted forgets the gaps that are open, since nobody listened throughout them.
func (s *senders) interrupted() {
	for _, sender := range s.followed {
		sender.last, sender.missed, sender.track = time.Time{}, nil, nil
	}
}
