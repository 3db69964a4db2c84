import { Component, type ReactNode } from 'react';
import { Failure } from '../ui/states.tsx';
import { Screen } from './screen.tsx';

interface Props {
  readonly place: string;
  readonly children: ReactNode;
}

/** A fault in one screen leaves the rest of the app usable, and is forgotten on going elsewhere. */
export class Guard extends Component<Props, { error: Error | null }> {
  override state: { error: Error | null } = { error: null };

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override componentDidUpdate({ place }: Props): void {
    if (place !== this.props.place && this.state.error) this.setState({ error: null });
  }

  override render(): ReactNode {
    if (this.state.error === null) return this.props.children;
    return (
      <Screen title="Something went wrong">
        <Failure error={this.state.error} retry={() => location.reload()} />
      </Screen>
    );
  }
}
