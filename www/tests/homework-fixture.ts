/** A lecturer and a student, as the homework's tests and benchmark drive them. */

import type { Locator, Page } from '@playwright/test';
import { Driver, expect } from './fixture';

export type Upload = { name: string; mimeType: string; buffer: Buffer };

export function upload(name: string, content: string | Buffer): Upload {
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) };
}

export async function chooseFiles(page: Page, button: Locator, files: Upload[] | string) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button.click()]);
  await chooser.setFiles(files);
}

export class Lecturer extends Driver {
  async openTab(name: 'The course' | 'Set' | 'Mark') {
    if (!(await this.root.getByRole('dialog').isVisible())) await this.button('Homework').click();
    await this.button(name).click();
  }

  async mark(assignment: string | Buffer, files: Upload[]) {
    await this.openTab('Mark');
    await chooseFiles(this.page, this.button('Open its file'), [upload('task.json', assignment)]);
    await chooseFiles(this.page, this.button('Add files'), files);
  }

  get leaderboard(): Locator {
    return this.root.getByRole('table', { name: 'Leaderboard' });
  }

  async csv(): Promise<string> {
    return (await this.download(this.button('Gradebook CSV'))).toString().replace('\ufeff', '');
  }
}

export class Student extends Driver {
  get panel(): Locator {
    return this.root.getByRole('region', { name: 'Assignment' });
  }

  get goals(): Locator {
    return this.panel.getByRole('list', { name: 'Goals' }).getByRole('listitem');
  }

  async sayId(id: string) {
    await this.panel.getByLabel('Your student id').fill(id);
    await this.panel.getByLabel('Your student id').press('Enter');
    await expect(this.button('Hand in')).toBeVisible();
    await this.done();
  }

  /** Joins the first two subtrees that are listed. */
  async join() {
    const subtrees = this.root.getByRole('group', { name: 'Subtrees' }).getByRole('button');
    const count = await subtrees.count();
    await subtrees.nth(0).click();
    await subtrees.nth(1).click();
    await expect(subtrees).toHaveCount(count === 2 ? 0 : count - 1);
  }

  async balance() {
    await this.button('Balance this merge').click();
    await expect(this.root.locator('vt-equation')).toBeVisible();
    await this.done();
  }
}
