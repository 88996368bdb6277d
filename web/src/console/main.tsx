import { Container, Title } from '@mantine/core';
import { mount, Theme } from '../shared/root.js';

mount(
  <Theme>
    <Container component="main" py="xl">
      <Title order={1}>Console</Title>
    </Container>
  </Theme>,
);
