import { mount } from 'svelte';
import App from './App.svelte';
import { Client } from './link/client.ts';
import { connect } from './link/transport.ts';
import { Machine } from './machine.svelte.ts';
import './theme.css';

mount(App, { target: document.body, props: { machine: new Machine(new Client(connect)) } });
