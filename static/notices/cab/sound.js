/** The cab's chimes. A browser plays nothing until someone has touched the page. */

const NOTE_S = 0.22;
const TUNES = {
  instruction: [988, 784, 988, 784],
  information: [659, 880],
  reminder: [784, 784, 784],
};

export class Sound {
  #audio = new AudioContext();

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#audio.onstatechange = onChange;
    for (const gesture of ["click", "keydown"]) {
      addEventListener(gesture, () => this.on || this.#audio.resume());
    }
  }

  get on() {
    return this.#audio.state === "running";
  }

  /** @param {keyof TUNES} tune */
  play(tune) {
    if (!this.on) return; // or they would all sound at the first touch
    const audio = this.#audio;
    TUNES[tune].forEach((frequency, index) => {
      const start = audio.currentTime + index * NOTE_S;
      const note = new OscillatorNode(audio, { type: "triangle", frequency });
      const volume = new GainNode(audio);
      volume.gain.setValueAtTime(0.6, start).exponentialRampToValueAtTime(0.01, start + NOTE_S);
      note.connect(volume).connect(audio.destination);
      note.start(start);
      note.stop(start + NOTE_S);
    });
  }
}
