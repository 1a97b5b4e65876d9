// Package stream gives each draw of a simulation its own random numbers, so
// that neither the order of the draws nor the number of workers changes them.
// It also draws the row numbers of block bootstraps.
package stream

import "math/rand/v2"

// DefaultSeed stands in for a seed left at zero.
const DefaultSeed = 1

// Seed returns the seed in force for a user's setting.
func Seed(setting uint64) uint64 {
	if setting == 0 {
		return DefaultSeed
	}
	return setting
}

// New returns the generator of one draw. Saved studies depend on this mapping:
// changing it would mix two experiments in a resumed folder.
func New(seed uint64, draw int) *rand.Rand {
	hi := mix(Seed(seed))
	lo := mix(hi + uint64(draw))
	return rand.New(rand.NewPCG(mix(hi^lo), lo))
}

// mix is the SplitMix64 step, which sends neighbouring integers far apart.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
