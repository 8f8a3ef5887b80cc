# scripts/package runs nfpm with this file in the folder that holds the tree to install, with the scripts above it.
name: keystack
version: ${VERSION}
arch: ${ARCH}
section: sound
license: MIT
homepage: https://github.com/keystack/keystack
maintainer: The keystack authors
description: |
  polyphonic synthesizer and effects pedal
  Plays live from MIDI keyboards, a browser panel or a hardware module, runs
  audio through effects, and renders MIDI files.
depends: ["libc6 (>= 2.34)"]
recommends: [libasound2]
suggests: [libpulse0, jackd2]
contents:
  - { src: bin/keystack, dst: /usr/bin/keystack }
  - { src: share, dst: /usr/share, type: tree }
  - { src: lib/systemd/system/keystack.service, dst: /lib/systemd/system/keystack.service }
  - { src: etc/default/keystack, dst: /etc/default/keystack, type: config|noreplace }
scripts:
  postinstall: ../postinstall
  preremove: ../preremove
