/** Shows the report of `chplw profile` for a run in the playground. */
import type { Measurements } from '../../abi/profile.js';
import { pageOf } from '../../profile/output/page.js';
import { makeProfile } from '../../profile/profile.js';
import type { ProgramMap } from '../../profile/program/map.js';
import { element } from '../elements.js';

export class ProfileView {
  private template: string | undefined;

  constructor(private readonly panel: HTMLElement) {}

  /** The API passes both on untouched. */
  async show(map: unknown, measurements: unknown, status: number): Promise<void> {
    const profile = makeProfile(map as ProgramMap, measurements as Measurements[], { program: 'main', status });
    if (this.template === undefined) {
      const response = await fetch('report.html');
      if (!response.ok) throw new Error(`cannot load report.html: status ${response.status}`);
      this.template = await response.text();
    }
    const frame = element('iframe');
    frame.setAttribute('sandbox', 'allow-scripts');
    this.panel.replaceChildren(Object.assign(frame, { title: 'Profile', srcdoc: pageOf(this.template, profile) }));
  }
}
