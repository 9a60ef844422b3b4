import { expect, test } from 'vitest';
import { findNewPathImports } from '../../../src/sources/picks/path-imports.js';

const view = (name: string) => `resources/views/${name}.blade.php`;
const classes = ['app/View/Components/Forms/TextInput.php', 'app/Livewire/Settings/DeleteUser.php'];
const views = [
  'partials/head',
  'layouts/app',
  'components/card/index',
  'components/forms/text-input',
  'livewire/settings/delete-user',
  'pages/⚡team',
];
const paths = [...views.map(view), ...classes];

test.each([
  ["@include('partials.head', ['a' => 1])", [view('partials/head')]],
  ['@includeWhen(in_array($a, $b), "partials.head")', [view('partials/head')]],
  ["@extends('layouts.app')", [view('layouts/app')]],
  ['<x-layouts::app>', [view('layouts/app')]],
  ['<x-card><x-slot:title/></x-card>', [view('components/card/index')]],
  ['<x-forms.text-input />', [view('components/forms/text-input'), classes[0]]],
  ['<livewire:settings.delete-user />', [view('livewire/settings/delete-user'), classes[1]]],
  ["@livewire('pages::team')", [view('pages/⚡team')]],
  ["{{-- <x-card /> --}} @includeIf('partials.head') @@include('partials.head') <x-mail::button>", []],
])('Blade: %s', (now, expected) => {
  const find = (before: string) => findNewPathImports(view('home'), { before, now }, paths).map(({ path }) => path);
  expect(find('')).toEqual(expected);
  expect(find(now)).toEqual([]);
});
