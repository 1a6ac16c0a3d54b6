// The tracker's address, which makes links of an export's ids.
import { call } from "../lib/api.js";
import { html } from "../lib/ui.js";
import { Field, Form } from "./forms.js";

export const TrackerAddressField = ({ initial }) =>
  html`<${Field} name="tracker_url" type="url" maxlength="500" label="The web address of any one defect" initial=${initial} placeholder="https://…/browse/SHOP-42" hint="With it, each id becomes a link into your tracker." />`;

export function TrackerAddressForm({ base, initial, onChange }) {
  const save = ({ tracker_url: address = null }) =>
    call("PUT", base, { json: { tracker_url: address } }).then(() => void onChange());
  return html`<${Form} actions=${{ "Make links": save }}><${TrackerAddressField} initial=${initial} /><//>`;
}
