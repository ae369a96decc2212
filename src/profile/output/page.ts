import type { Profile } from '../format.js';

/** Puts a profile into the page that the build made of src/web/report. No text in it can end the element that holds it. */
export function pageOf(template: string, profile: Profile): string {
  return template.replace('{{profile}}', () => JSON.stringify(profile).replaceAll('<', '\\u003c'));
}
